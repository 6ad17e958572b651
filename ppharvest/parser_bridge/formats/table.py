"""The formats by the names that the command line gives them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ppharvest.parser_bridge.formats.blocks import Format
from ppharvest.parser_bridge.formats.cg3 import Cg3
from ppharvest.parser_bridge.formats.cg3_writer import write_cg3
from ppharvest.parser_bridge.formats.conllu import Conllu
from ppharvest.parser_bridge.formats.conllu_writer import write_conllu
from ppharvest.parser_bridge.formats.jsonl_writer import write_jsonl
from ppharvest.parser_bridge.formats.quadruples import Quadruples
from ppharvest.parser_bridge.formats.spreadsheet_writer import table_header, write_table
from ppharvest.parser_bridge.formats.xip_text import XipText
from ppharvest.parser_bridge.formats.xip_writer import write_xip
from ppharvest.parser_bridge.formats.xip_xml import XipXml
from ppharvest.records import Sentence


class Writer(NamedTuple):
    """`write` is told whether the second pass ran. It gives the text around the sentence's number,
    which a worker process cannot know."""

    write: Callable[[Sentence, bool], list[str]]
    first_number: int = 1
    header: str = ""


READERS: dict[str, type[Format]] = {
    "xip-xml": XipXml,
    "conllu": Conllu,
    "cg3": Cg3,
    "xip": XipText,
    "quadruples": Quadruples,
}
WRITERS = {
    "xip": Writer(write_xip, first_number=0),
    "conllu": Writer(write_conllu),
    "jsonl": Writer(write_jsonl),
    "cg3": Writer(write_cg3),
    "tsv": Writer(partial(write_table, "\t"), header=table_header("\t")),
    "csv": Writer(partial(write_table, ","), header=table_header(",")),
}
SUFFIXES = {
    **dict.fromkeys((".conllu", ".conll", ".conllup", ".conllx"), "conllu"),
    **dict.fromkeys((".cg3", ".cg"), "cg3"),
    ".xip": "xip",
}
_SEARCHED = 8_192


def recognise_format(start: str) -> str | None:
    """The format of a file that begins so. None for anything else, such as prose."""
    return next(
        (name for name, kind in READERS.items() if kind.SIGN.search(start[:_SEARCHED])), None
    )
