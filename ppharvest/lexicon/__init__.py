"""Counts, their storage, association measures, frames, profiles and exports."""
