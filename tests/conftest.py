import os

import pytest
from helpers import Workspace
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")
os.environ["HIPHOPS_DEBUG"] = "1"  # an internal fault must fail a test, not become a diagnostic


@pytest.fixture
def work(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Workspace(tmp_path)
