"""Outside parsers: their interface, their formats, spaCy, UDPipe and commands."""
