"""Count a treebank's gold attachments into a lexicon."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, compress, islice

from ppharvest.corpus.learner import locked_lexicon
from ppharvest.corpus.repeats import ALREADY_COUNTED, digest
from ppharvest.documents.decoding import TextStream
from ppharvest.lexicon.counting import count
from ppharvest.lexicon.storage.lexicon import Lexicon, PageRecord
from ppharvest.observations import observe
from ppharvest.parser_bridge.formats.conllu import Conllu
from ppharvest.records import Sentence
from ppharvest.workspace.workspace import Workspace

_PAGE_SENTENCES = 5_000


def count_treebank(workspace: Workspace, text: TextStream) -> None:
    """A sentence that an earlier run counted is not counted again."""
    with locked_lexicon(workspace) as lexicon:
        _count(workspace, lexicon, text.name, _gold_sentences(workspace, text))


def _gold_sentences(workspace: Workspace, text: TextStream) -> Iterator[Sentence]:
    for block in chain.from_iterable(Conllu().blocks(text.chunks(), text.name)):
        if block.problem:
            workspace.summary.sentences_skipped["malformed"] += 1
            workspace.progress.warn(block.problem)
        elif block.sentence is not None:
            for pp in block.sentence.pps:
                pp.reliable = len(pp.kept) == 1
            yield block.sentence


def _count(
    workspace: Workspace, lexicon: Lexicon, name: str, sentences: Iterator[Sentence]
) -> None:
    summary = workspace.summary
    occurrences: Counter[int] = Counter()
    while batch := list(islice(sentences, _PAGE_SENTENCES)):
        # Within a file a repeated sentence is real data, so each occurrence has its own digest.
        digests = []
        for sentence in batch:
            text = digest(" ".join(sentence.forms).encode("utf-8", "replace"))
            occurrences[text] += 1
            digests.append(digest(f"treebank {text} {occurrences[text]}".encode()))
        is_new = (~lexicon.has_paragraphs(digests)).tolist()
        batch, digests = list(compress(batch, is_new)), list(compress(digests, is_new))
        page = digest(" ".join(map(str, digests)).encode())
        if not batch or lexicon.has_pages([page]).any():
            summary.pages_skipped[ALREADY_COUNTED] += 1
            continue
        workspace.complete(batch, layout=False)
        tally = count(observe(batch), examples=workspace.settings.examples, treebank=True)
        words = sum(len(sentence.forms) for sentence in batch)
        lexicon.add(tally, [PageRecord(name, page, digests, words)])
        summary.pages += 1
        summary.pages_by_site[name] += 1
        summary.words_counted += words
