"""The lexicon file: `lexicon.py` puts together the parts that the other modules keep."""
