"""Word profiles and differences between lexicons, for the terminal."""

from collections.abc import Sequence

from rich.text import Text

from ppharvest.lexicon.contrast import Domain
from ppharvest.lexicon.profile import Filler, Preposition, Profile
from ppharvest.reports.terminal import View, bar, heading, indented, plain, quotation, table

_BAR = 10
_NOUNS = 5
_QUOTED_PREPOSITIONS = 4
_RELATIONS = {"SUBJ": "subjects", "OBJ": "objects", "NADJ": "adjectives"}


def draw_profiles(profiles: Sequence[Profile]) -> View:
    for profile in profiles:
        facts = f"  {profile['category']}, seen {profile['count']:,} times"
        yield Text.assemble(plain(profile["lemma"], "bold cyan"), plain(facts))
        yield from _prepositions(profile["prepositions"])
        if profile["relations"]:
            yield heading("Other dependents")
            rows = [(_RELATIONS[name], _list(one)) for name, one in profile["relations"].items()]
            yield indented(table(["", ""], rows, "<<"))
        if profile["frames"]:
            yield heading("Whole frames")
            yield indented(table(["", "", "", ""], _frames(profile), "<>><"))
        if profile["similar"]:
            yield heading("Similar words")
            similar = (f"{one['lemma']} {one['similarity']:.2f}" for one in profile["similar"])
            yield indented(plain(", ".join(similar)))
        yield from _examples(profile["prepositions"])
        yield plain("")


def draw_contrast(domains: Sequence[Domain]) -> View:
    for domain in domains:
        yield heading(f"Typical of {domain['lexicon']} ({domain['tokens']:,} tokens)")
        if not domain["frames"]:
            yield indented(plain("No frame is significantly commoner here."))
            continue
        strongest = domain["frames"][0]["significance"]
        rows: list[list[str | Text]] = [
            [
                f"{one['lemma']} {one['preposition']}",
                plain(one["category"], "dim"),
                f"{one['per_million']:,.1f}",
                f"{one['other_per_million']:,.1f}",
                f"{one['significance']:,.1f}",
                bar(one["significance"] / strongest, _BAR),
            ]
            for one in domain["frames"]
        ]
        yield indented(
            table(["frame", "", "per million", "in the other", "G²", ""], rows, "<<>>><")
        )


def _prepositions(prepositions: Sequence[Preposition]) -> View:
    yield heading("Prepositions")
    if not prepositions:
        yield indented(plain("It was never seen to head a prepositional phrase."))
        return
    strongest = max(1, *(one["strength"] for one in prepositions))
    rows: list[list[str | Text]] = [
        [
            plain(one["preposition"] + "*" * (one["role"] == "argument"), "bold"),
            bar(one["strength"] / strongest, _BAR),
            f"{one['strength']:,.1f}",
            f"{one['candidate']:,} ({one['reliable']:,})",
            _list(one["nouns"][:_NOUNS]),
        ]
        for one in prepositions
    ]
    yield indented(table(["", "strength", "G²", "seen (sure)", "typical nouns"], rows, "<<>><"))
    if any(one["role"] == "argument" for one in prepositions):
        yield indented(plain("* an argument in one of the verb's frames", "dim"))


def _frames(profile: Profile) -> list[list[str | Text]]:
    return [
        [
            " + ".join(one["members"]) or "no complement",
            f"{one['count']:,}",
            f"{one['share']:.0%}",
            bar(one["share"], _BAR),
        ]
        for one in profile["frames"]
    ]


def _examples(prepositions: Sequence[Preposition]) -> View:
    rows: list[list[str | Text]] = [
        [one["preposition"], quotation(**one["examples"][0])]
        for one in prepositions
        if one["examples"]
    ]
    if rows:
        yield heading("Examples")
        yield indented(table(["", ""], rows[:_QUOTED_PREPOSITIONS], "<<"))


def _list(fillers: Sequence[Filler]) -> str:
    return ", ".join(f"{one['lemma']} {one['count']:,}" for one in fillers)
