"""Word profiles and differences between lexicons, for the terminal."""

from collections.abc import Sequence

from rich.text import Text

from ppharvest.lexicon.contrast import Domain
from ppharvest.lexicon.matches import Example
from ppharvest.lexicon.profile import ESTABLISHED, Filler, Preposition, Profile
from ppharvest.reports.concordance_view import highlighted
from ppharvest.reports.terminal import View, bar, heading, indented, plain, table

_BAR = 10
_NOUNS = 6
_QUOTED_PREPOSITIONS = 4
_RELATIONS = {"SUBJ": "subjects", "OBJ": "objects", "NADJ": "adjectives"}
_MEMBERS = {
    "REFL": "reflexive",
    "IOBJ": "indirect object",
    "OBJ": "object",
    "PRED": "predicate",
    "INF": "infinitive",
    "GERUND": "gerund",
    "CLAUSE": "clause",
}
_MC = "MC: sightings for each use of the word."
_MC_OVER_1 = " It passes 1 because one use can be a candidate head of several PPs."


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
        elif profile["category"] == "VERB":
            yield heading("Whole frames")
            yield indented(plain("It was seen too seldom to tell."))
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
    rows: list[list[str | Text]] = [
        [
            plain(one["preposition"] + "*" * (one["role"] == "argument"), "bold"),
            f"{one['candidate']:,} ({one['reliable']:,})",
            f"{one['mc']:.2f}",
            f"{one['strength']:,.1f}" if one["candidate"] >= ESTABLISHED else "–",
            _list(one["nouns"][:_NOUNS]),
        ]
        for one in prepositions
    ]
    yield indented(table(["", "seen (sure)", "MC", "G²", "typical nouns"], rows, "<>>><"))
    key = _MC + _MC_OVER_1 * any(one["mc"] > 1 for one in prepositions)
    key += " G²: strength; below 0, rarer than with other words."
    key += " *: an argument." * any(one["role"] == "argument" for one in prepositions)
    yield indented(plain(key, "dim"))


def _frames(profile: Profile) -> list[list[str | Text]]:
    return [
        [
            " + ".join(map(_spelt_out, one["members"])) or "no complement",
            f"{one['count']:,}",
            f"{one['share']:.0%}",
            bar(one["share"], _BAR),
        ]
        for one in profile["frames"]
    ]


def _spelt_out(member: str) -> str:
    return " ".join(_MEMBERS.get(word, word) for word in member.split(" "))


def _quotation(example: Example) -> Text:
    source = f" — {example['source']}" * bool(example["source"])
    return Text.assemble("“", highlighted(example), "”", plain(source, "dim"), overflow="fold")


def _examples(prepositions: Sequence[Preposition]) -> View:
    rows: list[list[str | Text]] = [
        [one["preposition"], _quotation(one["examples"][0])]
        for one in prepositions
        if one["examples"]
    ]
    if rows:
        yield heading("Examples")
        yield indented(table(["", ""], rows[:_QUOTED_PREPOSITIONS], "<<"))


def _list(fillers: Sequence[Filler]) -> str:
    return ", ".join(f"{one['lemma']} {one['count']:,}" for one in fillers)
