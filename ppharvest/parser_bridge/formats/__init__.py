"""Readers and writers of parsed text."""
