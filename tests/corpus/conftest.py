"""Batches small enough for a few pages to go through workers and several commits."""

import pytest

from ppharvest.corpus import learner


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(learner, "BATCH_CHARACTERS", 5_000)
    monkeypatch.setattr(learner, "OUTSIDE_BATCH_CHARACTERS", 2_000)
    monkeypatch.setattr(learner, "STORE_BYTES", 200_000)
