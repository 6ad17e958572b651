"""The harvester's downloads, kept on disk."""
