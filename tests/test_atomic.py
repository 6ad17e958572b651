"""An output file is whole, or as it was."""

import os
import threading

import pytest

from ppharvest.atomic import atomic_write
from ppharvest.errors import PPHarvestError
from tests.support import require


def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "out"
    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), atomic_write(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert path.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_link_and_the_permissions_are_kept(tmp_path):
    require(os.name == "posix", "needs symbolic links")
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    with atomic_write(link) as file:
        file.write(b"new")
    assert link.is_symlink() and target.read_bytes() == b"new"
    assert target.stat().st_mode & 0o777 == 0o600


def test_a_pipe_is_written_not_replaced(tmp_path):
    require(hasattr(os, "mkfifo"), "needs named pipes")
    pipe, received = tmp_path / "pipe", []
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: received.append(pipe.read_bytes()), daemon=True)
    reader.start()
    with atomic_write(pipe) as file:
        file.write(b"through")
    reader.join(30)
    assert received == [b"through"]


@pytest.mark.parametrize("name", ["absent/out", "."])
def test_an_unwritable_place_is_named(tmp_path, name):
    with pytest.raises(PPHarvestError, match="could not be written"), atomic_write(tmp_path / name):
        pass
