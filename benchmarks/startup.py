"""`attach` on one sentence, from start to exit, beside an interpreter that only imports NumPy.

python -m benchmarks.startup [--runs N]
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time

SENTENCES = {
    "fr": "Le conseil a mesuré l'impact de la réforme sur les comptes.",
    "en": "The board measured the effect of the reform on the accounts.",
    "es": "El consejo midió el efecto de la reforma sobre las cuentas.",
    "de": "Der Rat hat die Wirkung der Reform auf die Konten gemessen.",
}


def seconds(arguments, text, home):
    began = time.perf_counter()
    subprocess.run(
        [sys.executable, *arguments],
        input=text.encode(),
        # An installed package has its bytecode, so the first turn may write a checkout's.
        env=os.environ | {"PPHARVEST_HOME": home, "PYTHONDONTWRITEBYTECODE": ""},
        capture_output=True,
        check=True,
    )
    return time.perf_counter() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=9)
    parser.add_argument("--lang", nargs="+", choices=SENTENCES, default=list(SENTENCES))
    options = parser.parse_args()
    # No --lang: detecting the language is part of the job.
    attach = ["-m", "ppharvest", "attach", "-"]
    jobs = {"import numpy": (["-c", "import numpy"], "")}
    jobs |= {f"attach, {code}": (attach, SENTENCES[code]) for code in options.lang}
    with tempfile.TemporaryDirectory() as home:
        # The jobs take turns, so that all meet the same load. The first turn warms the caches.
        turns = [[seconds(*job, home) for job in jobs.values()] for _ in range(options.runs + 1)]
    columns = list(zip(*turns[1:], strict=True))
    peer = statistics.median(columns[0])
    print(f"{'':<14}{'median':>9}{'slowest':>9}{'to NumPy':>10}")
    for name, times in zip(jobs, columns, strict=True):
        median = statistics.median(times)
        print(f"{name:<14}{median:>7.2f} s{max(times):>7.2f} s{median / peer:>9.1f}×")


if __name__ == "__main__":
    main()
