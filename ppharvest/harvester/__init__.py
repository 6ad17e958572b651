"""Query selection, sources and fetching: unsure attachments in, pages out."""
