"""The default second pass: boosted trees over structure and the lexicon."""
