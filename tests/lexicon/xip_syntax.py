"""A strict reader of XIP's declarations of features and of its vocabularies."""

import re

HEADERS = {"fr": ("traits", "vocabulaires"), "en": ("features", "vocabulary")}
_TOKEN = re.compile(r"\s+|//.*|(\+=|[][{}:,.=+]|(?:\\.|[\w-])+)")


class XipError(ValueError):
    pass


class _Tokens:
    def __init__(self, text, header):
        self.left, position = [], 0
        while position < len(text):
            if not (found := _TOKEN.match(text, position)):
                raise XipError(f"stray character {text[position]!r}")
            self.left += filter(None, [found[1]])
            position = found.end()
        self.left.reverse()
        if self.take(r"\w+").lower() != header:
            raise XipError(f"the first word must be {header}")
        self.take(":")

    def take(self, pattern):
        if not self.left or not re.fullmatch(pattern, self.left[-1]):
            raise XipError(f"expected {pattern} before {self.left[-1:]}")
        return self.left.pop()


def _declare(tokens, declared):
    """A list of features and groups of them, after its opening bracket."""
    while True:
        name = tokens.take("[a-z][a-z0-9]*")
        if name in declared:
            raise XipError(f"{name} is declared twice")
        tokens.take(":")
        opening = tokens.take(r"[\[{+]")
        declared[name] = opening != "["
        if opening == "[":
            _declare(tokens, declared)
        elif opening == "{":
            tokens.take(r"\+"), tokens.take("}")
        if tokens.take(r"[],]") == "]":
            return


def load(feature_files, vocabulary, keywords="fr", encoding="latin-1"):
    """Each word's features, by lemma and category."""
    declared, words = {}, {}
    for data in feature_files:
        tokens = _Tokens(data.decode(encoding), HEADERS[keywords][0])
        tokens.take(r"\[")
        _declare(tokens, declared)
        if tokens.left:
            raise XipError("text follows the declarations")
    tokens = _Tokens(vocabulary.decode(encoding), HEADERS[keywords][1])
    while tokens.left:
        lemma = re.sub(r"\\(.)", r"\1", tokens.take(r"(?:\\.|[\w-])+"))
        tokens.take(":")
        own = words.setdefault((lemma, tokens.take("noun|verb|adj|adv")), set())
        tokens.take(r"\+="), tokens.take(r"\[")
        while True:
            if not declared.get(name := tokens.take(r"\w+")):
                raise XipError(f"{name} is not declared")
            own.add(name)
            tokens.take("="), tokens.take(r"\+")
            if tokens.take(r"[],]") == "]":
                break
        tokens.take(r"\.")
    return words
