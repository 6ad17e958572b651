"""A made-up language whose treebank is generated: `ka` goes with verbs and `po` with nouns."""

import random

NOUNS = [f"{a}{b}on" for a in "bdfglm" for b in "aeiu"]
VERBS = [f"{a}{b}rit" for a in "nrst" for b in "aeo"]


def sentence(chance):
    """Rows of form, tag, head and relation."""
    rows = [("ti", "DET", 2, "det"), (chance.choice(NOUNS), "NOUN", 3, "nsubj")]
    rows += [(chance.choice(VERBS), "VERB", 0, "root"), ("ti", "DET", 5, "det")]
    rows += [(chance.choice(NOUNS), "NOUN", 3, "obj")]
    for _ in range(chance.randint(1, 2)):
        last, preposition = len(rows), chance.choice(["ka", "po"])
        head = (3, "obl") if preposition == "ka" else (last, "nmod")
        rows += [(preposition, "ADP", last + 3, "case"), ("ti", "DET", last + 3, "det")]
        rows += [(chance.choice(NOUNS), "NOUN", *head)]
    return [*rows, (".", "PUNCT", 3, "punct")]


def treebank(size, seed):
    chance, lines = random.Random(seed), []
    for rows in (sentence(chance) for _ in range(size)):
        lines.append("# text = " + " ".join(row[0] for row in rows))
        for number, (form, tag, head, relation) in enumerate(rows, 1):
            lines.append(f"{number}\t{form}\t{form}\t{tag}\t_\t_\t{head}\t{relation}\t_\t_")
        lines.append("")
    return "\n".join(lines) + "\n"


def corpus(size, seed):
    chance = random.Random(seed)
    return "\n\n".join(" ".join(row[0] for row in sentence(chance)) for _ in range(size))
