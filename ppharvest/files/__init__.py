"""The user's documents on their way in, raw or parsed, and the results on their way out."""
