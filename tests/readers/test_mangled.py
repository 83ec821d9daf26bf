"""Seeded damage to each kind of input ends in a result or a diagnostic. `fuzz/` goes further."""

from random import Random

import pytest
from mangling import TARGETS, attempt, damaged


@pytest.mark.parametrize("name", TARGETS)
def test_damage_never_crashes(tmp_path, name):
    target, random = TARGETS[name], Random(0)
    assert attempt(target, target.seed, tmp_path)
    for _ in range(60):
        attempt(target, damaged(target.seed, random), tmp_path)
