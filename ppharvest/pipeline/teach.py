"""Take the user's corrections into the lexicon as answers, and take them out again."""

from collections.abc import Sequence
from pathlib import Path
from typing import Self

from ppharvest.attachment.confirmed.recording import answer_of
from ppharvest.attachment.corrections import Corrections, is_corrections_file, read_corrections
from ppharvest.attachment.methods import METHODS, MethodOptions
from ppharvest.corpus.reading import Corpus
from ppharvest.errors import InputError, UsageError
from ppharvest.lexicon.answers import add_answers, read_answers, remove_answers
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.pipeline.learn import learn
from ppharvest.records import Paragraph
from ppharvest.spelling import fold
from ppharvest.workspace.language import check_language
from ppharvest.workspace.workspace import Workspace

_QUOTED_CHARACTERS = 60


class Material:
    """What `learn` is given: the corrections files that are named, and a corpus of all the rest."""

    def __init__(
        self, paths: Sequence[Path | str], encoding: str | None = None, column: str | None = None
    ) -> None:
        named = [path for path in paths if is_corrections_file(Path(path))]
        others = [path for path in paths if path not in named]
        self._name = ", ".join(map(str, named))
        self._corrections = _read_all(named)
        self._corpus = Corpus(others, encoding, column) if others else None
        if named and not any(self._corrections):
            raise InputError(f"{self._name} holds no answer. Save some from the HTML report.")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._corpus:
            self._corpus.__exit__()

    def sample(self) -> str:
        return self._corpus.sample() if self._corpus else _text_of(self._corrections)

    def learn_into(self, workspace: Workspace, scheduler: str | None = None) -> None:
        """Answers come last, since each records what the counts alone would have chosen."""
        if self._corpus:
            learn(workspace, self._corpus, scheduler)
        if self._name:
            teach(workspace, self._corrections, self._name)


def teach(workspace: Workspace, corrections: Corrections, name: str) -> None:
    """Parse the corrected sentences again, and store each choice with the rivals that it beat."""
    check_language(_text_of(corrections), workspace.pack, "the language of the lexicon")
    texts = dict.fromkeys(_one_line(one.sentence) for one in corrections)
    sentences = workspace.first_pass([Paragraph(text) for text in texts if text])
    untaught = METHODS["ranker"].create(workspace.evidence(), workspace.pack, MethodOptions())
    untaught.settle(sentences)
    answers = {
        one: answer_of(sentence, pp, head, one.digest, sentence.text * workspace.settings.examples)
        for sentence in sentences
        for one, pp, head in corrections.locate(sentence)
    }
    faults = [
        f"{name}: no PP with the noun “{one.noun.word}” and the head “{one.head.word}” was found "
        f"in “{_shortened(one.sentence)}”."
        for one in corrections
        if one not in answers
    ]
    if not answers:
        raise InputError(f"{faults[0]} Check the words, and use the parser that made the report.")
    for fault in faults:
        workspace.summary.answers_skipped["no such PP"] += 1
        workspace.progress.warn(fault)
    add_answers(workspace.writable_lexicon(), answers.values())
    workspace.summary.answers += len(answers)


def forget(
    lexicon: Lexicon, files: Sequence[Path | str], word: str | None, everything: bool
) -> int:
    """Remove the answers in these files, and those about a lemma. Gives the number removed."""
    if not (files or word or everything):
        raise UsageError("Say which answers to forget: a corrections file, a word, or all of them.")
    lemma = fold(word or "").lower()
    about = (
        one.digest
        for one in read_answers([lexicon])
        if everything or lemma in (one.head.word.lemma.lower(), one.noun.lemma.lower())
    )
    return remove_answers(lexicon, {*about, *(one.digest for one in _read_all(files))})


def _read_all(files: Sequence[Path | str]) -> Corrections:
    return Corrections([one for file in files for one in read_corrections(Path(file))])


def _text_of(corrections: Corrections) -> str:
    return "\n".join(dict.fromkeys(one.sentence for one in corrections))


def _one_line(text: str) -> str:
    return " ".join(text.encode(errors="replace").decode().split())


def _shortened(text: str) -> str:
    return text if len(text) <= _QUOTED_CHARACTERS else f"{text[:_QUOTED_CHARACTERS]}…"
