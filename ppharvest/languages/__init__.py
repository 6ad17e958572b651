"""Reading language packs, and the data of those that ship."""
