"""The options of the commands that read documents and write their attachments."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ppharvest.files.inputs import INPUT_FORMATS
from ppharvest.pipeline.attach import OUTPUT_FORMATS

Documents = Annotated[
    list[Path],
    Argument(metavar="DOCS", help="Files and folders, raw or parsed; - is standard input."),
]
InputFormat = Annotated[
    str | None,
    Option(
        "--input-format",
        metavar="NAME",
        help=f"{', '.join(INPUT_FORMATS)}. Default: recognised from the content.",
    ),
]
TextColumn = Annotated[
    str | None,
    Option(
        "--text-column",
        metavar="NAME",
        help="The column of a table, or the key in JSON, that holds the text. Default: recognised.",
    ),
]
OutputFormat = Annotated[
    str | None,
    Option(
        "--format",
        metavar="NAME",
        help=f"{', '.join(OUTPUT_FORMATS)}. Default: from the name after -o, else the parsed "
        "input's own, else xip.",
    ),
]
WholeTrees = Annotated[
    bool, Option("--whole-trees", help="Write valid CoNLL-U, in which every word has a head.")
]
RepairPPs = Annotated[
    bool,
    Option("--repair-pps", help="In CoNLL-U input, also repair missed and invented PPs."),
]
Corrections = Annotated[
    Path | None,
    Option("--corrections", metavar="FILE", help="Apply the corrections saved from a report."),
]
