"""The built-in parser: tokens, tags, then the rules of the language's rules file."""
