"""Made-up sentences, lexicons and reports, so that tests need no model."""

import re
from collections import Counter

from ppharvest.lexicon.counting import count
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.storage.lexicon import Lexicon, PageRecord
from ppharvest.observations import observe
from ppharvest.records import PP, Candidate, Contraction, Paragraph, Sentence, Word
from ppharvest.reports.html import write_report
from ppharvest.summary import Summary

_VERBS = {"parle": "parler", "range": "ranger", "accuse": "accuser", "dort": "dormir"}


def sentence(text, *pps, source="doc.txt"):
    """Words are cut at spaces and before a full stop; `du` is two tokens."""
    forms, spans, contractions = [], [], []
    for found in re.finditer(r"\S+?(?=\.?(?:\s|$))", text):
        parts = ["de", "le"] if found[0] == "du" else [found[0]]
        if len(parts) > 1:
            contractions.append(Contraction(len(forms), len(forms) + 1, found[0]))
        forms += parts
        spans += [found.span()] * len(parts)
    tags = ["VERB" if form in _VERBS else "NOUN" for form in forms]
    lemmas = [_VERBS.get(form, form) for form in forms]
    return Sentence(
        forms,
        lemmas,
        tags,
        [_pp(forms, *pp) for pp in pps],
        words=list(map(Word, lemmas, tags)),
        contractions=contractions,
        spans=spans,
        paragraph=Paragraph(text, source),
    )


def _pp(forms, marker, noun, heads):
    """`heads` maps each head to its confidence; the likeliest is kept. A lone one is reliable."""
    candidates = [
        Candidate(head, "near", share == max(heads.values()), confidence=share)
        for head, share in heads.items()
    ]
    return PP(forms[marker], range(marker, marker + 1), noun, candidates, len(heads) == 1)


def documents():
    return [
        sentence("Léa range les tasses dans le placard.", (4, 6, {1: 0.95, 3: 0.05})),
        sentence("Il pleut."),
        sentence(
            "Paul parle du jardin de Léa à Paul.",
            (2, 4, {1: 0.99}),
            (5, 6, {1: 0.2, 4: 0.8}),
            (7, 8, {1: 0.45, 6: 0.3, 4: 0.25}),
        ),
    ]


def corpus(source="https://example.org/page"):
    return [
        *[sentence("On range tout dans un placard.", (3, 5, {1: 1.0}), source=source)] * 3,
        sentence("Il range des tasses dans un tiroir.", (4, 6, {1: 0.5, 3: 0.5}), source=source),
        sentence("Elle parle de tout.", (2, 3, {1: 1.0}), source=source),
    ]


def write_lexicon(path, sentences, language="fr"):
    with Lexicon.open_for_writing(path, language, "builtin") as lexicon:
        page = PageRecord(sentences[0].paragraph.source, 1, (), 0)
        lexicon.add(count(observe(sentences)), [page])
    return path


def write_page(folder, sentences, counted, before=None, **totals):
    summary = Summary(language="fr", sentences=len(sentences), **totals)
    summary.pages_skipped += Counter({"forbidden by robots.txt": 2})
    path = folder / "report.html"
    lexicon_path = write_lexicon(folder / "my.lexicon", counted)
    with Lexicon.open(lexicon_path) as lexicon, path.open("wb") as out:
        write_report(out, iter(sentences), Evidence([lexicon]), summary, before)
    return path
