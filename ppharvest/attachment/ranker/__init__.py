"""The default second pass: small neural networks over structure and the lexicon."""
