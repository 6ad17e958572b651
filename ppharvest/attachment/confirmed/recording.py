"""Turn a user's choice of head into the answer that a lexicon keeps."""

from ppharvest.attachment.confirmed.features import option_at, options_of
from ppharvest.attachment.confirmed.method import path_to
from ppharvest.lexicon.answers import Answer
from ppharvest.records import PP, Sentence


def answer_of(sentence: Sentence, pp: PP, head: int, digest: int, quote: str) -> Answer:
    """The PP must have been through the ranker with no answers, whose doubts this records."""
    rivals = options_of(sentence, pp)
    chosen = rivals.pop(head, None) or option_at(sentence, pp, head, 0.0)
    noun, path = sentence.words[pp.noun], path_to(sentence, pp, head)
    return Answer(digest, chosen, pp.preposition, noun, tuple(rivals.values()), path, quote)
