"""Queries, sources, fetching and cleaning: attachments in, page text out."""
