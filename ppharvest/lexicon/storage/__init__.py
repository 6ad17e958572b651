"""The parts of a lexicon file, which `ppharvest.lexicon.store` puts together."""
