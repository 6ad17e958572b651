"""What one job works with: its settings, language, parser, lexicons and folders."""
