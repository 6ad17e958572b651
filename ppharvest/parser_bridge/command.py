"""A parser that is another program: text on its standard input, a parse on its standard output."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain
from tempfile import TemporaryFile
from time import monotonic
from typing import IO

from ppharvest.documents.decoding import decode
from ppharvest.errors import InputError, ParserError, UsageError
from ppharvest.languages.pack import Pack
from ppharvest.parser_bridge.alignment import PlainText, align, joined
from ppharvest.parser_bridge.formats.table import READERS, recognise_format
from ppharvest.parser_bridge.formats.xip_names import XipNames
from ppharvest.records import Paragraph, Sentence
from ppharvest.summary import Progress

# Far above XIP's XML, the most talkative of the formats. It stops a command that prints for ever.
_OUTPUT_PER_BYTE, _OUTPUT_ALLOWANCE = 500, 20_000_000
_ERRORS_SHOWN = 2_000


class CommandParser:
    """Runs the command once a batch, with no shell. It may answer in any format that we read."""

    def __init__(
        self, line: str, pack: Pack, timeout: float, xip_relations: str | None, progress: Progress
    ) -> None:
        self._argv = _split(line)
        self._line, self._pack, self._timeout = line, pack, timeout
        self._names, self._progress = XipNames(xip_relations), progress
        # Lexicons are shared, and arguments may be private.
        self.name = f"command:{os.path.basename(self._argv[0])}"  # noqa: PTH119
        if shutil.which(self._argv[0]) is None:
            raise ParserError(
                f"The parser's command `{self._argv[0]}` was not found, or cannot be run. No shell "
                "is used: put pipes and redirections in a script, and name that."
            )

    def parse(self, paragraphs: Sequence[Paragraph]) -> list[Sentence]:
        texts = [PlainText(paragraph) for paragraph in paragraphs]
        given = joined(texts)
        if not given.strip():
            return []
        output, errors = self._run(given.encode(errors="replace"))
        try:
            answer = decode(output, "its output")
        except InputError as error:
            raise self._failure(f"did not print text: {error}", errors) from None
        kind = recognise_format(answer)
        if kind is None:
            raise self._failure("printed no CoNLL-U, XIP or CG-3", errors)
        reader = READERS[kind](self._pack, self._names)
        blocks = list(chain.from_iterable(reader.blocks([answer], "output")))
        sentences = [block.sentence for block in blocks if block.sentence]
        problems = [block.problem for block in blocks if block.problem]
        if problems and not sentences:
            raise self._failure(f"printed nothing readable ({problems[0]})", errors)
        if problems:
            self._progress.warn(
                f"The parser `{self._line}` printed {len(problems)} unreadable sentences in one "
                f"batch, which are left out. The first: {problems[0]}."
            )
        align(sentences, texts)
        return sentences

    def _run(self, given: bytes) -> tuple[bytes, str]:
        """Files stand in for pipes, so that nothing waits on a command that stops reading."""
        with TemporaryFile() as stdin, TemporaryFile() as stdout, TemporaryFile() as stderr:
            stdin.write(given)
            stdin.seek(0)
            try:
                process = subprocess.Popen(
                    self._argv, stdin=stdin, stdout=stdout, stderr=stderr, start_new_session=True
                )
            except OSError as error:
                raise self._failure(f"could not be started: {error.strerror}", "") from error
            try:
                most = _OUTPUT_ALLOWANCE + _OUTPUT_PER_BYTE * len(given)
                cause = self._wait(process, (stdout, stderr), most)
            finally:
                _stop(process)
            stderr.seek(max(_size(stderr) - _ERRORS_SHOWN, 0))
            errors = stderr.read().decode(errors="replace").strip()
            if cause:
                raise self._failure(cause, errors)
            stdout.seek(0)
            return stdout.read(), errors

    def _wait(self, process: subprocess.Popen[bytes], files: Sequence[IO[bytes]], most: int) -> str:
        """What went wrong, if anything."""
        deadline = monotonic() + self._timeout
        while process.poll() is None and sum(map(_size, files)) <= most:
            if monotonic() > deadline:
                return f"took more than {self._timeout:g} s on one batch (see --parser-timeout)"
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.05)
        if sum(map(_size, files)) > most:
            return f"printed more than {most // 10**6} MB for one batch"
        code = process.returncode
        if code < 0:
            return f"was killed by signal {-code}"
        return f"exited with status {code}" if code else ""

    def _failure(self, cause: str, errors: str) -> ParserError:
        shown = f" Its error output ends:\n{errors}" if errors else ""
        return ParserError(f"The parser `{self._line}` {cause}.{shown}")


def _split(line: str) -> list[str]:
    words = shlex.shlex(line, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if sys.platform == "win32":
        words.escape = ""
    try:
        argv = list(words)
    except ValueError as error:
        raise UsageError(f"Cannot read the parser's command `{line}`: {error}.") from None
    if not argv:
        raise UsageError('The parser\'s command is empty. Write --parser command:"PROGRAM ARGS".')
    return argv


def _size(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size


def _stop(process: subprocess.Popen[bytes]) -> None:
    """End a command that is still running, with whatever it started."""
    if process.poll() is None:
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
