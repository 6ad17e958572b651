"""The formats in which text is published in bulk: one module a format."""
