"""Count the raw corpus: the starter lexicon, and smaller ones for the ranker to practise with."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from ppharvest.corpus.cleaning import RawPage, Unusable
from ppharvest.corpus.learner import Learner
from ppharvest.corpus.reading import Corpus, read_pages
from ppharvest.documents.streams import Unreadable
from ppharvest.languages.pack import STARTER
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.records import Page
from ppharvest.summary import Progress
from ppharvest.workspace.workspace import Settings, Workspace

# Every page whose number divides by the first is counted first, and so on. The lexicon is kept
# after each round, and weighs this much in the ranker's training.
_ROUNDS = {120: 0.1, 15: 0.15, 1: 0.35}
_STARTER_WEIGHT = 0.3
_LEAST_COUNT = 2
# A smaller lexicon ships whole.
_PRUNE_FROM_WORDS = 500_000


def count_corpus(
    pack: Path, paths: Sequence[Path], scratch: Path, jobs: int | None, progress: Progress
) -> list[tuple[Path, float]]:
    """Write the pack's starter. Returns lexicon files with their weights, the largest first."""
    growing = scratch / "growing.lexicon"
    settings = Settings(lang=pack, lexicon=growing, starter=False, jobs=jobs, examples=False)
    kept, words = [], 0
    counted: list[int] = []
    for step, weight in _ROUNDS.items():
        with Workspace(settings, progress=progress) as workspace, Corpus(paths) as corpus:
            workspace.writable_lexicon()
            with Learner(workspace) as learner:
                for number, page in enumerate(_pages(corpus, workspace)):
                    if number % step == 0 and all(number % earlier for earlier in counted):
                        learner.add(page)
            words += workspace.summary.words_counted
        counted.append(step)
        kept.append((Path(shutil.copy(growing, scratch / f"{step}.lexicon")), weight))
    with Lexicon.open_for_writing(growing, workspace.pack.code, workspace.builtin.name) as lexicon:
        lexicon.strip_examples(sources=True)
        if words > _PRUNE_FROM_WORDS:
            lexicon.prune(_LEAST_COUNT)
    return [*reversed(kept), (Path(shutil.copy(growing, pack / STARTER)), _STARTER_WEIGHT)]


def _pages(corpus: Corpus, workspace: Workspace) -> Iterator[Page | RawPage]:
    """Faults were reported when the corpus was read for its words."""
    for file in corpus.files:
        with suppress(Unreadable), corpus.open(file) as stream:
            pages = read_pages(stream, workspace.pack.knows, corpus.encoding)
            yield from (page for page in pages if not isinstance(page, Unusable))
