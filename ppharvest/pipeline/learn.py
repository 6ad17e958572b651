"""Count a whole corpus into the lexicon, with no queries."""

from contextlib import ExitStack
from pathlib import Path

from ppharvest.corpus.cleaning import Unusable
from ppharvest.corpus.learner import Learner
from ppharvest.corpus.reading import BadMember, Corpus, is_treebank, read_pages
from ppharvest.corpus.repeats import KNOWN_TEXT
from ppharvest.corpus.treebanks import count_treebank
from ppharvest.documents.decoding import TextStream
from ppharvest.documents.streams import ByteStream, Unreadable
from ppharvest.errors import InputError, LanguageError
from ppharvest.workers import fewer_collections
from ppharvest.workspace.workspace import Workspace

_FILES, _PAGES = "Files", "Pages read"


def learn(workspace: Workspace, corpus: Corpus, scheduler: str | None = None) -> None:
    """Count documents, dumps, archives and gold CoNLL-U.

    `scheduler` is the address of a Dask cluster, to count on in place of this machine's cores.
    """
    with fewer_collections(), ExitStack() as stack:
        cluster = None
        if scheduler is not None:
            from ppharvest.corpus.cluster import Cluster

            cluster = stack.enter_context(Cluster(scheduler))
            workspace.jobs = cluster.size()
        learner = stack.enter_context(Learner(workspace, cluster))
        workspace.progress.start(_FILES, len(corpus.files))
        fault = None
        for file in corpus.files:
            if fault:
                workspace.progress.warn(str(fault))
            fault = _learn_file(workspace, learner, corpus, file)
            workspace.progress.advance(_FILES)
    # The last fault is either the error or a warning, so that it is said only once.
    summary = workspace.summary
    if summary.pages or any(summary.pages_skipped[reason] for reason in KNOWN_TEXT):
        if fault:
            workspace.progress.warn(str(fault))
    else:
        raise fault or _nothing_to_count(workspace, corpus)


def _learn_file(
    workspace: Workspace, learner: Learner, corpus: Corpus, file: Path
) -> Unreadable | None:
    """Gives what ended the file early, if anything. Its pages up to there are still counted."""
    try:
        with corpus.open(file) as stream:
            if is_treebank(stream):
                count_treebank(workspace, TextStream(stream, corpus.encoding))
            else:
                _learn_pages(workspace, learner, stream, corpus)
    except Unreadable as fault:
        workspace.summary.documents_skipped[fault.reason] += 1
        return fault
    workspace.summary.documents += 1
    return None


def _learn_pages(
    workspace: Workspace, learner: Learner, stream: ByteStream, corpus: Corpus
) -> None:
    for page in read_pages(stream, workspace.pack.knows, corpus.encoding, corpus.column):
        if isinstance(page, BadMember):
            workspace.summary.documents_skipped[page.reason] += 1
            workspace.progress.warn(str(page.fault))
        elif isinstance(page, Unusable):
            workspace.summary.pages_skipped[page.reason] += 1
        else:
            learner.add(page)
        workspace.progress.advance(_PAGES)


def _nothing_to_count(workspace: Workspace, corpus: Corpus) -> InputError | LanguageError:
    skipped = workspace.summary.pages_skipped + workspace.summary.documents_skipped
    if skipped["another language"]:
        return LanguageError(
            f"{corpus}: the text is in another language than '{workspace.pack.code}'. "
            "Give its language with --lang, and a lexicon of that language."
        )
    reasons = "; ".join(reason for reason, _ in skipped.most_common()) or "no sentences"
    return InputError(f"{corpus}: nothing to count ({reasons}). Give files of running text.")
