"""A stand-in for XIP: chunks sentences of a tiny French, and prints the real grammars' dialect.

Some words make it misbehave, as real parsers do.
"""

import re
import sys
import time

VERBS = {"aura", "accuse"}
PREPOSITIONS = {"sur", "de"}
DETERMINERS = {"un", "le", "la", "les"}


def parse(number, sentence):
    chunks, dependencies, waiting, heads = [], [], [], []
    for word in re.findall(r"\w+", sentence):
        if word.lower() in PREPOSITIONS | DETERMINERS:
            waiting.append(word)
        elif word in VERBS:
            chunks.append(f"FV{{{word}}}")
            heads = [("VMOD", word)]
        elif waiting and waiting[0] in PREPOSITIONS:
            chunks.append(f"PP{{{waiting[0]} NP{{{' '.join([*waiting[1:], word])}}}}}")
            dependencies += [f"{name}_POSIT1({head},{word})" for name, head in heads]
            dependencies.append(f"PREPOBJ({word},{waiting[0]})")
            waiting = []
        else:
            chunks.append(f"NP{{{' '.join([*waiting, word])}}}")
            heads, waiting = [*heads[:1], ("NMOD", word)], []
    return "\n".join([*dependencies, f"{number}>TOP{{{' '.join(chunks)} .}}", "", ""])


if __name__ == "__main__":
    text = sys.stdin.buffer.read().decode()
    if "panne" in text:
        sys.exit("toy: out of cheese")
    if "sieste" in text:
        time.sleep(60)
    while "bavard" in text:
        print("bla" * 100_000)
    sentences = [] if "muet" in text else re.findall(r"\w[^.]*\.", text)
    kept = [sentence for sentence in sentences if "oubli" not in sentence]
    sys.stdout.buffer.write("".join(map(parse, range(len(kept)), kept)).encode("latin-1"))
