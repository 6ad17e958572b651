"""Fixtures that these tests share with those of other folders."""

from tests.harvester.conftest import _no_proxy, server
from tests.parser_bridge.conftest import impact_lexicon, knowing, toy_command

__all__ = ["_no_proxy", "impact_lexicon", "knowing", "server", "toy_command"]
