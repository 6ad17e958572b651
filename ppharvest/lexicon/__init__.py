"""Counts, their storage and exports, and the second pass that decides by them."""
