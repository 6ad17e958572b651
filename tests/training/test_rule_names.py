from ppharvest.training.narrowing import Condition, name_rules

AFTER_NOUN = ("after-noun", "head:{common} @PP")


def test_a_rule_is_named_after_what_it_asks_for():
    rules = [
        (*AFTER_NOUN, [Condition(1, "<of>")]),
        (*AFTER_NOUN, [Condition(0, ".subj"), Condition(1, "PROPN"), Condition(1, "<of>", False)]),
        (*AFTER_NOUN, [Condition(-1, "PUNCT")]),
    ]
    assert name_rules(rules) == [
        "of-after-noun",
        "after-noun-if-head-is-subject-and-pp-is-name",
        "after-noun-if-preceded-by-punctuation",
    ]


def test_what_a_rule_excludes_tells_it_from_its_twin():
    rules = [(*AFTER_NOUN, [Condition(0, ".root", False)]), (*AFTER_NOUN, []), (*AFTER_NOUN, [])]
    assert name_rules(rules) == ["after-noun-if-head-is-not-root", "after-noun", "after-noun-again"]
