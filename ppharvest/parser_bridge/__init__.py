"""The built-in parser, outside parsers and their formats."""
