"""Debian's MediaWiki and searx, set up with a few pages and started on loopback."""

import json
import os
import re
import shutil
import socket
import sqlite3
import subprocess
import time
from contextlib import closing, contextmanager
from pathlib import Path

from tests.support import require

_MEDIAWIKI = Path("/usr/share/mediawiki")
_SEARX_SETTINGS = Path("/usr/share/doc/searx/examples/settings.yml")


@contextmanager
def mediawiki(folder, pages):
    """Gives the API's address. `pages` maps titles to their text."""
    require(shutil.which("php") and _MEDIAWIKI.exists(), "needs Debian's mediawiki and php-sqlite3")
    port = _free_port()

    def maintain(script, *arguments, env=None):
        command = ["php", _MEDIAWIKI / "maintenance" / script, *arguments]
        done = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout + done.stderr

    env = os.environ | {"MW_CONFIG_FILE": str(folder / "LocalSettings.php"), "LC_ALL": "C.UTF-8"}
    maintain(
        "install.php",
        *("--dbtype", "sqlite", "--dbpath", folder, "--confpath", folder, "--scriptpath", ""),
        *("--server", f"http://127.0.0.1:{port}", "--lang", "fr", "--pass", "a throwaway password"),
        *("Essai", "Admin"),
    )
    for title, text in pages.items():
        (folder / f"{title}.txt").write_text(text, encoding="utf-8")
    maintain("importTextFiles.php", *folder.glob("*.txt"), env=env)
    with _serving(["php", "-S", f"127.0.0.1:{port}", "-t", _MEDIAWIKI], env, port):
        yield f"http://127.0.0.1:{port}/api.php"


@contextmanager
def searx(folder, pages):
    """Gives the instance's address. One engine searches `pages`, by address; one always fails."""
    require(shutil.which("searx-run") and _SEARX_SETTINGS.exists(), "needs Debian's searx")
    port = _free_port()
    with closing(sqlite3.connect(folder / "pages.db")) as database, database:
        database.execute("CREATE VIRTUAL TABLE pages USING fts5(url, title, content)")
        database.executemany("INSERT INTO pages VALUES (?1, ?1, ?2)", pages.items())
    engine = {"name": "pages", "engine": "sqlite", "shortcut": "pg", "categories": "general"}
    engine["database"] = str(folder / "pages.db")
    engine["query_str"] = "SELECT url, title, content FROM pages WHERE pages MATCH :query"
    broken = engine | {"name": "broken", "shortcut": "br", "query_str": "SELECT * FROM missing"}
    # None of the package's own engines is kept, so nothing leaves this machine.
    sections = re.split(r"(?m)^(?=\w)", _SEARX_SETTINGS.read_text(encoding="utf-8"))
    settings = "".join(one for one in sections if not one.startswith(("engines", "checker")))
    settings = settings.replace("8888", str(port)).replace("ultrasecretkey", "a throwaway key")
    settings += f"\nengines: {json.dumps([engine, broken])}\n"
    (folder / "settings.yml").write_text(settings, encoding="utf-8")
    env = os.environ | {"SEARX_SETTINGS_PATH": str(folder / "settings.yml")}
    with _serving(["searx-run"], env, port):
        yield f"http://127.0.0.1:{port}"


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def _serving(command, env, port):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=env, **quiet) as process:
        try:
            while True:
                assert process.poll() is None, f"{command[0]} ended before it listened"
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            yield
        finally:
            process.kill()
