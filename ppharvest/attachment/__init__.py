"""The second pass: candidates, the ranker, the papers' methods, overrides and corrections."""
