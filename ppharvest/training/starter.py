"""Count the raw corpus: the starter lexicon, and other ones for the ranker to practise with."""

import shutil
from collections.abc import Callable, Sequence
from pathlib import Path

from ppharvest.corpus.learner import Learner
from ppharvest.languages.pack import STARTER, Pack
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.records import Page
from ppharvest.summary import Progress
from ppharvest.training.samples import is_held_out
from ppharvest.training.texts import corpus_pages
from ppharvest.workspace.workspace import Settings, Workspace

# The small lexicon has one page in so many.
_SMALL_ONE_IN = 30
# How much the whole lexicon, the pruned one and the small one weigh in the ranker's training.
_WEIGHTS = (0.3, 0.45, 0.15)
# The least count that a starter keeps, from so many words on. A smaller one ships whole.
_LEAST_COUNTS = {10_000_000: 4, 5_000_000: 3, 500_000: 2}


def count_corpus(
    pack: Pack, paths: Sequence[Path], scratch: Path, jobs: int | None, progress: Progress
) -> list[tuple[Path, float]]:
    """Write the pack's starter. Returns lexicons with none of the held-out pages, and weights."""
    growing = scratch / "growing.lexicon"
    settings = Settings(lang=pack.folder, lexicon=growing, starter=False, jobs=jobs, examples=False)

    def count(wanted: Callable[[int, Page], bool], copy: Path) -> Path:
        with Workspace(settings, progress=progress) as workspace:
            workspace.writable_lexicon()
            with Learner(workspace) as learner:
                for number, (page, _) in enumerate(corpus_pages(paths)):
                    if wanted(number, page):
                        learner.add(page)
        return Path(shutil.copy(growing, copy))

    def as_shipped(path: Path) -> Path:
        with Lexicon.open_for_writing(path, pack.code, "") as lexicon:
            words = sum(page.words for page in lexicon.pages())
            if counts := [least for size, least in _LEAST_COUNTS.items() if words > size]:
                lexicon.prune(max(counts))
            lexicon.strip_examples(sources=True)
        return path

    small = count(
        lambda number, page: number % _SMALL_ONE_IN == 0 and not is_held_out(page),
        scratch / "small.lexicon",
    )
    whole = count(
        lambda number, page: number % _SMALL_ONE_IN > 0 and not is_held_out(page),
        scratch / "whole.lexicon",
    )
    pruned = as_shipped(Path(shutil.copy(whole, scratch / "pruned.lexicon")))
    as_shipped(count(lambda _, page: is_held_out(page), pack.folder / STARTER))
    return list(zip((whole, pruned, small), _WEIGHTS, strict=True))
