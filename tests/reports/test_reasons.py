"""The ranker's reasons, and the counts shown beside them."""

import json
import re
from contextlib import nullcontext
from pathlib import Path

from ppharvest.languages.pack import load_pack
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.records import Relation
from ppharvest.reports import grounds
from tests.reports.samples import sentence, write_lexicon

SENTENCE = "Il a donné une brochure aux vignerons."


def test_explain_and_the_report_say_why_the_winner_leads(cli, tmp_path):
    (explained,) = json.loads(cli("explain", SENTENCE, "--lang", "fr", "--json").out)
    (winner,) = (one for one in explained["pps"][0]["candidates"] if one["kept"])
    name, weight = winner["reasons"][0].values()
    assert sum(one["weight"] for one in winner["reasons"]) > 0
    assert f"why: {weight:+5.1f} {name}" in cli("explain", SENTENCE, "--lang", "fr").out
    page = cli("attach", "-", "--lang", "fr", "--format", "html", stdin=SENTENCE.encode()).out
    assert re.search(r'"reasons":\[\["(.*?)"', page)[1] == name

    overrides = Path(tmp_path, "overrides.txt")
    overrides.write_text("pin brochure | à", encoding="utf-8")
    assert "why:" not in cli("explain", SENTENCE, "--lang", "fr", "--overrides", overrides).out


def test_a_verbs_uses_and_the_similar_nouns_seen_are_counted(tmp_path, monkeypatch):
    def storing(place):
        made = sentence(f"Il range tasses dans {place}", (3, 4, {1: 0.6, 2: 0.4}))
        made.relations.append(Relation("OBJ", 1, 2))
        return made

    class Neighbours:
        def __init__(self, arrays):
            pass

        def of(self, word):
            return [word._replace(lemma=lemma) for lemma in ("cave", "tiroir")]

    pack, bare = load_pack("fr"), sentence("Il range tasses")
    bare.relations.append(Relation("OBJ", 1, 2))
    asked = storing("placard")
    asked.pps[0].candidates[0].reasons = (("similar nouns", 1.0),)
    monkeypatch.setattr(grounds, "SimilarNouns", Neighbours)
    monkeypatch.setattr(pack, "arrays", lambda name: nullcontext({"nouns": None}))
    counted = [storing("tiroir"), storing("tiroir"), bare]
    with Lexicon.open(write_lexicon(tmp_path / "my.lexicon", counted)) as lexicon:
        verb, noun = grounds.find_grounds([asked], Evidence([lexicon]), pack)
    assert grounds.describe_grounds(verb, "dans") == [
        "“dans” came next in 2 of 3 uses with a noun object",
        "seen with similar nouns: tiroir (2)",
    ]
    assert grounds.describe_grounds(noun, "dans") == []
