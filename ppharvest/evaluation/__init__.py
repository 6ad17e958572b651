"""Scoring the methods against treebanks and quadruples."""
