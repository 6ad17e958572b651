"""What a parser must offer, and the parsers that `--parser` can name."""

from collections.abc import Sequence
from typing import Protocol

from ppharvest.errors import UsageError
from ppharvest.languages.pack import Pack
from ppharvest.records import Paragraph, Sentence
from ppharvest.summary import Progress

DEFAULT_TIMEOUT = 600.0


class Parser(Protocol):
    """Makes the first pass. The name is recorded in the lexicons that it counts for."""

    @property
    def name(self) -> str: ...

    def parse(self, paragraphs: Sequence[Paragraph]) -> list[Sentence]:
        """The paragraphs' sentences, in order. A ParserError costs this batch only."""
        ...


def create_parser(
    spec: str,
    pack: Pack,
    timeout: float = DEFAULT_TIMEOUT,
    xip_relations: str | None = None,
    progress: Progress | None = None,
) -> Parser:
    """The last three concern commands only."""
    # Each import waits for its turn: spaCy alone takes seconds to load.
    kind, _, argument = spec.partition(":")
    if spec == "builtin":
        from ppharvest.parser.parser import BuiltinParser

        return BuiltinParser(pack)
    if kind == "command" and argument:
        from ppharvest.parser_bridge.command import CommandParser

        return CommandParser(argument, pack, timeout, xip_relations, progress or Progress())
    if kind == "spacy" and argument:
        from ppharvest.parser_bridge.spacy_parser import SpacyParser

        return SpacyParser(argument, pack)
    if kind == "udpipe" and argument:
        from ppharvest.parser_bridge.udpipe_parser import UDPipeParser

        return UDPipeParser(argument)
    raise UsageError(
        f"Unknown parser '{spec}'. Use builtin, spacy:MODEL, udpipe:FILE or command:\"ARGV\"."
    )
