"""The `cache info` and `cache prune` commands."""

import json
from dataclasses import asdict
from typing import Annotated

import typer
from rich.filesize import decimal

from ppharvest.cli.console import say
from ppharvest.cli.options import AsJson, CacheFolder
from ppharvest.harvester.maintenance import measure_cache, prune_cache
from ppharvest.workspace.folders import default_cache

app = typer.Typer(name="cache", help="Manage downloads.", no_args_is_help=True)


@app.command()
def info(cache: CacheFolder = None, as_json: AsJson = False) -> None:
    """Show where the cache is and what it holds."""
    folder = cache or default_cache()
    usage = measure_cache(folder, say)
    if as_json:
        kinds = {label.replace(" ", "_"): asdict(kind) for label, kind in usage.items()}
        print(json.dumps({"folder": str(folder), **kinds}))
        return
    print(folder)
    for label, kind in usage.items():
        print(f"  {label:<14}{kind.entries:>9,}{decimal(kind.size):>12}")


@app.command()
def prune(
    cache: CacheFolder = None,
    older_than: Annotated[
        float, typer.Option(metavar="DAYS", min=0, help="Remove what is older than this.")
    ] = 30,
    everything: Annotated[bool, typer.Option("--all", help="Remove everything.")] = False,
) -> None:
    """Remove old and damaged entries. Lexicons keep their counts."""
    days = 0 if everything else older_than
    freed = prune_cache(cache or default_cache(), days, say)
    kept = f" Those newer than {days:g} days stay; --all removes them too." if days else ""
    print(f"Removed {freed.entries:,} entries, {decimal(freed.size)}.{kept}")
