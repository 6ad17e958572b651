"""The official Universal Dependencies validator, run as the command that it is."""

import re
import subprocess
import sys
from collections import defaultdict
from importlib.util import find_spec

from tests.support import require

_INCIDENT = re.compile(r"Sent (\d+)[^\]]*\]: \[L\d \w+ ([\w-]+)\]")
_OWN_COMMENTS = re.compile(r"^# (?:sent_id|parallel_id|newdoc|newpar)\b.*\n", re.MULTILINE)


def validation_errors(sentences, language):
    """For each sentence of CoNLL-U, the names of the tests that it fails at the strictest level."""
    require(find_spec("udtools"), "needs udtools")
    text = "".join(
        f"# sent_id = {number}\n{_OWN_COMMENTS.sub('', one).strip(chr(10))}\n\n"
        for number, one in enumerate(sentences)
    )
    command = [sys.executable, "-m", "udtools.cli", "--lang", language, "--max-err", "0"]
    done = subprocess.run(
        [*command, "--no-warnings"], input=text.encode(), capture_output=True, check=False
    )
    report = (done.stdout + done.stderr).decode()
    found = defaultdict(set)
    for number, name in _INCIDENT.findall(report):
        found[int(number)].add(name)
    assert "*** PASSED ***" in report or (found and "*** FAILED ***" in report), report
    return [found[number] for number in range(len(sentences))]


def split(conllu):
    return [f"{one}\n\n" for one in conllu.strip("\n").split("\n\n")]
