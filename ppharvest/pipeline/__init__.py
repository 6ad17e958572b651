"""The jobs that join the parsers, the harvester and the lexicon."""
