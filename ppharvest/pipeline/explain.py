"""Both passes over a sentence that the user typed, with the evidence for each decision."""

from collections.abc import Sequence

from ppharvest.documents.decoding import open_text
from ppharvest.errors import InputError
from ppharvest.records import Paragraph
from ppharvest.reports.explanation import Explanation, explain_sentences
from ppharvest.workspace.workspace import Workspace

_LONGEST = 100_000


def read_sentence(arguments: Sequence[str]) -> str:
    """The arguments as one line of text. A lone `-` stands for standard input."""
    text = " ".join(arguments)
    if text == "-":
        with open_text(text) as stream:
            text = stream.read()
    if not text.strip():
        raise InputError('There is nothing to explain. Give a sentence: ppharvest explain "…".')
    if len(text) > _LONGEST:
        raise InputError(
            f"The text has more than {_LONGEST:,} characters. For a whole document, use "
            "`ppharvest attach FILE -o report.html`."
        )
    # Bytes that the terminal's encoding could not decode arrive as lone surrogates.
    return " ".join(text.encode(errors="replace").decode().split())


def explain_text(workspace: Workspace, text: str) -> list[Explanation]:
    sentences = workspace.first_pass([Paragraph(text)])
    workspace.method(outside=workspace.settings.parser != "builtin", reasons=True).settle(sentences)
    return explain_sentences(sentences, workspace.evidence(), workspace.pack)
