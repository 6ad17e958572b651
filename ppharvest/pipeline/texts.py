"""Both passes over plain texts that a program holds in memory, one or a stream of them."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from ppharvest.arrays import batches_of
from ppharvest.documents.plain import read_plain
from ppharvest.errors import UsageError
from ppharvest.languages.detection import is_foreign
from ppharvest.pipeline.passes import Passes
from ppharvest.records import Paragraph, Sentence
from ppharvest.summary import Summary
from ppharvest.workers import fewer_collections
from ppharvest.workspace.language import check_language
from ppharvest.workspace.workspace import Workspace

_CHARACTERS_A_BATCH = 300_000


def decide_text(workspace: Workspace, passes: Passes, text: str) -> Iterator[Sentence]:
    return _decided(passes, read_plain([text], "", workspace.pack.knows))


def decide_texts(
    workspace: Workspace, passes: Callable[[], Passes], texts: Iterable[str], batch_size: int
) -> Iterator[list[Sentence]]:
    """Each text's sentences, in order. It reads ahead by `batch_size` texts, or fewer long ones.

    `passes` is asked anew for each batch, since the caller may teach the lexicon in between.
    """
    pack, least = workspace.pack, -(-_CHARACTERS_A_BATCH // batch_size)
    numbered = (_checked(number, text) for number, text in enumerate(texts, 1))
    for batch in batches_of(numbered, least * batch_size, lambda one: max(len(one[1]), least)):
        foreign = {number for number, text in batch if is_foreign(text, pack)}
        if batch[0][0] == 1 and len(foreign) > len(batch) / 2:
            sample = "\n".join(text for number, text in batch if number in foreign)
            check_language(sample, pack, "the language of this Attacher")
        for number in sorted(foreign):
            workspace.progress.warn(f"Text {number} is in another language, and was skipped.")
        yield from _by_text(
            workspace, passes(), ["" if number in foreign else text for number, text in batch]
        )


def _checked(number: int, text: object) -> tuple[int, str]:
    if not isinstance(text, str):
        raise UsageError(
            f'Text {number} is a {type(text).__name__}. Give strings, with "" for a missing text.'
        )
    return number, text


def _by_text(workspace: Workspace, passes: Passes, texts: Sequence[str]) -> list[list[Sentence]]:
    found: dict[str, list[Sentence]] = {str(place): [] for place in range(len(texts))}
    paragraphs = (
        paragraph
        for name, text in zip(found, texts, strict=True)
        for paragraph in read_plain([text], name, workspace.pack.knows)
    )
    for sentence in _decided(passes, paragraphs):
        if sentence.paragraph.source not in found:
            # This parser does not say which paragraph a sentence came from.
            return [list(decide_text(workspace, passes, text)) for text in texts]
        found[sentence.paragraph.source].append(sentence)
    return list(found.values())


def _decided(passes: Passes, paragraphs: Iterable[Paragraph]) -> Iterator[Sentence]:
    for batch in batches_of(paragraphs, _CHARACTERS_A_BATCH, lambda one: len(one.text) + 1):
        with fewer_collections():
            sentences = passes.both(batch, Summary()).sentences
        yield from sentences
