"""Fixtures that these tests share with those of other folders."""

from tests.cli.conftest import folder

__all__ = ["folder"]
