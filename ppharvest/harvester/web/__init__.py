"""Polite, guarded HTTP. Nothing else in ppharvest touches the network."""
