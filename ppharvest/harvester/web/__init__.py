"""Polite, guarded HTTP. Nothing else in ppharvest makes a web request."""
