"""`ppharvest train`: build a language pack from a treebank, a dictionary and raw text."""

import json
import shutil
import tempfile
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from ppharvest import __version__
from ppharvest.arrays import owners, pack_strings
from ppharvest.attachment.ranker.lexical import LexicalFeatures
from ppharvest.errors import InputError, UsageError
from ppharvest.languages.pack import (
    ENCODER,
    FORMAT,
    MANIFEST,
    RULES,
    STARTER,
    Pack,
    is_language_code,
    signature,
)
from ppharvest.languages.patterns import CLOSED_CATEGORIES
from ppharvest.languages.rules import parse_rules, read_rules_text
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.parser.parser import load_encoder
from ppharvest.parser.tagger import Tagger, load_tagger
from ppharvest.parser.tokeniser import Tokeniser
from ppharvest.records import Ints
from ppharvest.summary import Progress
from ppharvest.training.attachment_rules import RuleFitter
from ppharvest.training.dictionary import read_dictionaries
from ppharvest.training.gold import gold_parses
from ppharvest.training.hard_cases import hard_cases
from ppharvest.training.held_out import HeldOut, folds_of, tag_held_out
from ppharvest.training.neighbours import noun_neighbours
from ppharvest.training.parses import Parses
from ppharvest.training.quality import Quality, first_pass_figures
from ppharvest.training.ranker import Origin, gather_examples, train_ranker
from ppharvest.training.rules_file import RulesFile
from ppharvest.training.samples import sample_sentences
from ppharvest.training.starter import count_corpus
from ppharvest.training.tagging.taggers import fit_tagger, train_taggers
from ppharvest.training.tagging.text import Text
from ppharvest.training.teaching import Taught, Teaching, require_libraries, work_folder
from ppharvest.training.texts import corpus_pages, read_raw
from ppharvest.training.treebank import Tree, read_trees
from ppharvest.training.vectors import vectors_by_form
from ppharvest.training.words import build_word_table, count_forms

_LEAST_SENTENCES, _LEAST_PPS = 40, 50
_COMMON_WORDS, _FUNCTION_WORDS = 200, 120
_EMPTY_LEXICON_WEIGHT = 0.1
_PROFILED_PREPOSITIONS = 10


@dataclass(frozen=True)
class Recipe:
    language: str
    treebanks: Sequence[Path]
    dictionaries: Sequence[Path] = ()
    corpus: Sequence[Path] = ()
    # A rules file to start from. Default: the one in the output folder, if there is one.
    rules: Path | None = None
    jobs: int | None = None
    # A pretrained transformer, how much raw text it parses, and where its slow stages are kept.
    teacher: str | None = None
    silver_tokens: int = 450_000
    work: Path | None = None


def train_pack(recipe: Recipe, folder: Path, progress: Progress) -> Quality:
    """The pack is built aside, so a run that fails leaves the folder as it was."""
    if not is_language_code(recipe.language):
        raise UsageError(f"--lang takes a language code such as pl, not {recipe.language!r}.")
    if folder.exists() and not folder.is_dir():
        raise UsageError(f"{folder}: this is a file. Name a folder for the pack.")
    if recipe.teacher:
        require_libraries()
    files = list(map(read_trees, recipe.treebanks))
    trees, treebank = list(chain.from_iterable(files)), owners(np.array(list(map(len, files))))
    _check_size(trees, recipe.treebanks)
    folder.mkdir(parents=True, exist_ok=True)
    origin = recipe.rules or folder / RULES
    own_rules = read_rules_text(origin) if recipe.rules or origin.exists() else ""
    # One thread is as fast on matrices this small, and gives the same pack on any machine size.
    with (
        tempfile.TemporaryDirectory(prefix=".training-", dir=folder) as scratch,
        threadpool_limits(1),
    ):
        builder = _Builder(recipe, trees, Path(scratch), progress)
        quality = builder.build(RulesFile(own_rules, origin, trees), origin, treebank)
        if recipe.rules and (folder / RULES).exists() and not recipe.rules.samefile(folder / RULES):
            _keep_earlier_rules(folder / RULES, builder.folder / RULES, progress)
        for optional in (STARTER, ENCODER):
            (folder / optional).unlink(missing_ok=True)
        for file in builder.folder.iterdir():
            file.replace(folder / file.name)
    return quality


def _check_size(trees: list[Tree], paths: Sequence[Path]) -> None:
    pps = sum(bool(node.marker) for tree in trees for node in tree.nodes)
    if len(trees) < _LEAST_SENTENCES or pps < _LEAST_PPS:
        raise InputError(
            f"{', '.join(map(str, paths))}: {len(trees)} sentences with {pps} PPs are too few. "
            f"Training needs {_LEAST_SENTENCES} sentences and {_LEAST_PPS} PPs (a preposition as "
            "`case` before its noun), and does well from about 15,000 tokens."
        )


def _keep_earlier_rules(old: Path, new: Path, progress: Progress) -> None:
    if old.read_bytes() != new.read_bytes():
        progress.warn(
            f"{old} is replaced. The earlier one is now {shutil.copy(old, f'{old}.old')}."
        )


class _Builder:
    def __init__(
        self, recipe: Recipe, trees: list[Tree], scratch: Path, progress: Progress
    ) -> None:
        self._recipe, self._trees, self._scratch, self._progress = recipe, trees, scratch, progress
        self.folder = scratch / "pack"
        self.folder.mkdir()
        nodes = [node for tree in trees for node in tree.nodes]
        closed = Counter(node.lemma for node in nodes if node.category in CLOSED_CATEGORIES)
        written = Counter(node.written.lower() for node in nodes if node.written.isalpha())
        self._manifest: dict[str, Any] = {
            "format": FORMAT,
            "language": recipe.language,
            "built_by": f"ppharvest {__version__}",
            "treebanks": [path.name for path in recipe.treebanks],
            "dictionaries": [path.name for path in recipe.dictionaries],
            "corpus": [path.name for path in recipe.corpus],
            "common_words": [word for word, _ in written.most_common(_COMMON_WORDS)],
            "function_words": [word for word, _ in closed.most_common(_FUNCTION_WORDS)],
            "rules": {},
        }

    def build(self, rules: RulesFile, origin: Path, treebank: Ints) -> Quality:
        """`treebank` numbers the file of each tree."""
        recipe, progress = self._recipe, self._progress
        tokeniser = Tokeniser(parse_rules(rules.text, origin).spelling)
        progress.start("Words", 3)
        dictionary = read_dictionaries(recipe.dictionaries)
        gold = gold_parses(self._trees, tokeniser)
        progress.advance("Words")
        raw, forms = read_raw(recipe.corpus, tokeniser, progress), tokeniser.types.listed
        progress.advance("Words")
        gold_text = _tagged_text(gold, tokeniser)
        tokens = np.append(raw.types, gold_text.types)
        frequency, vectors = count_forms(forms, tokens), vectors_by_form(forms, tokens)
        self._save("words", build_word_table(self._trees, dictionary, frequency, vectors))
        progress.advance("Words")
        pack = self._pack(rules)

        learnt: list[Parses] = []
        if recipe.teacher:
            taught = self._teach(recipe.teacher, gold, treebank, tokeniser, pack)
            learnt, practice = [taught.treebanks, taught.learnt], taught.practice
            progress.start("Tagger", 1)
            texts = [_tagged_text(one, tokeniser) for one in learnt]
            names = practice.inventory
            self._save("tagger", fit_tagger(texts, forms, pack.words, names.tags, names.cases))
            progress.advance("Tagger")
            taggers = [_tagger(pack)]
        else:
            practice, names = gold, gold.inventory
            fitted = train_taggers(gold_text, raw, forms, pack.words, names, progress)
            self._save("tagger", fitted.arrays)
            taggers = fitted.held_out
        folds = folds_of(len(practice.sample.texts), len(taggers))
        text = tag_held_out(practice, taggers, folds, pack)
        pack = self._fit_rules(rules, text, pack)
        del raw, tokens, dictionary

        figures = first_pass_figures(practice, text, pack)
        figures |= self._fit_ranker(pack, text, learnt, practice, taggers)
        reliable = sum(one.reliable for one in pack.measurements)
        sizes = len(self._trees), len(gold.labels), len(pack.measurements), reliable
        return Quality(*sizes, bool(recipe.teacher), figures)

    def _teach(
        self, teacher: str, gold: Parses, treebank: Ints, tokeniser: Tokeniser, pack: Pack
    ) -> Taught:
        recipe, size = self._recipe, self._recipe.silver_tokens
        inputs = [*recipe.treebanks, *recipe.corpus]
        kept = work_folder(recipe.work or self._scratch, teacher, inputs, size)
        taught = Teaching(teacher, gold, kept, self._progress).run(
            treebank,
            lambda: sample_sentences(corpus_pages(recipe.corpus), tokeniser, size),
            pack.words,
        )
        self._save("encoder", taught.encoder)
        self._manifest["teacher"] = teacher if not Path(teacher).exists() else Path(teacher).name
        return taught

    def _fit_ranker(
        self,
        pack: Pack,
        first_pass: HeldOut,
        learnt: list[Parses],
        practice: Parses,
        taggers: list[Tagger],
    ) -> dict[str, float]:
        recipe, progress = self._recipe, self._progress
        counted = []
        if recipe.corpus:
            counted = count_corpus(pack, recipe.corpus, self._scratch, recipe.jobs, progress)
        progress.start("Ranker", 2)
        hard = hard_cases(
            corpus_pages(recipe.corpus), pack, practice.inventory, practice.heads.shape[1]
        )
        origins = [*[Origin.LEARNT] * len(learnt), Origin.UNSEEN, Origin.HARD_CASE]
        parts = [*learnt, practice, hard]
        sizes = [len(part.sample.texts) for part in parts]
        encoder = load_encoder(pack)
        # Hard cases are new to every tagger, so any may tag them.
        folds = np.append(folds_of(sum(sizes[:-1]), len(taggers)), np.zeros(sizes[-1], int))
        text = tag_held_out(Parses.join(parts), [encoder] if encoder else taggers, folds, pack)
        examples = gather_examples(text, np.repeat(origins, sizes), pack)
        progress.advance("Ranker")
        with ExitStack() as opened:
            lexicons = [
                (Evidence([opened.enter_context(Lexicon.open(path))]), weight)
                for path, weight in counted
            ]
            lexicons.append((Evidence([]), _EMPTY_LEXICON_WEIGHT))
            common = first_pass.prepositions().most_common(_PROFILED_PREPOSITIONS)
            arrays = noun_neighbours(lexicons[0][0], pack.words, encoder)
            arrays["profiled"] = pack_strings([preposition for preposition, _ in common])
            lexical = LexicalFeatures(arrays)
            ranker = train_ranker(examples, pack, lexical, lexicons)
        self._save("ranker", arrays | ranker.arrays)
        progress.advance("Ranker")
        return ranker.accuracies

    def _fit_rules(self, rules: RulesFile, text: HeldOut, pack: Pack) -> Pack:
        fitter = RuleFitter(text)
        if not rules.has_own_attachments:
            rules.set_attachments(fitter.specialise(rules.templates, pack.rules.classes))
        final = self._pack(rules).rules.attachments
        self._manifest["rules"] = {
            rule.name: {
                "signature": signature(rule),
                "right": measured.right,
                "proposed": measured.proposed,
                "reliable": measured.reliable,
            }
            for rule, measured in zip(final, fitter.measure(final), strict=True)
        }
        # Prepositions of several words, or with a case, are function words too.
        common = [name for name, count in text.prepositions().most_common() if count >= 10]
        known = self._manifest["function_words"]
        self._manifest["function_words"] = list(dict.fromkeys([*common, *known]))
        return self._pack(rules)

    def _pack(self, rules: RulesFile) -> Pack:
        (self.folder / RULES).write_text(rules.text, encoding="utf-8", newline="\n")
        (self.folder / MANIFEST).write_text(_manifest_text(self._manifest), encoding="utf-8")
        return Pack(self.folder)

    def _save(self, name: str, arrays: Mapping[str, NDArray[Any]]) -> None:
        np.savez_compressed(self.folder / f"{name}.npz", allow_pickle=False, **arrays)


def _tagged_text(parses: Parses, tokeniser: Tokeniser) -> Text:
    types = np.array([tokeniser.types[form] for form in parses.sample.forms()], np.int64)
    starts = parses.sample.starts
    return Text(types, starts[:-1], np.diff(starts), parses.tags[:, 0], parses.cases)


def _tagger(pack: Pack) -> Tagger:
    with pack.arrays("tagger") as arrays:
        return load_tagger(arrays, pack.words)


def _manifest_text(manifest: dict[str, Any]) -> str:
    """JSON with one line for each field and each rule."""

    def lines(table: dict[str, Any], indent: str) -> str:
        def spelt(name: str, value: Any) -> str:
            nested = name == "rules" and not indent
            return lines(value, "  ") if nested else json.dumps(value, ensure_ascii=False)

        fields = (
            f"{indent}  {json.dumps(name)}: {spelt(name, one)}" for name, one in table.items()
        )
        return "{\n" + ",\n".join(fields) + f"\n{indent}}}"

    return lines(manifest, "") + "\n"
