"""Explanations, word profiles and the HTML page."""
