"""Fit the tagger with scikit-learn."""
