"""Seeded damage to each kind of input ends in a result or a diagnostic. `fuzz/` goes further."""

import re
from random import Random

import pytest
from mangling import TARGETS, attempt

ODDITIES = [
    b"",
    b"0",
    b"-1",
    b"1e999",
    b"1e-320",
    b"nan",
    b'"',
    b"[",
    b"{}",
    b"[]",
    b"null",
    b"*",
    b".",
    b"\xff",
    b"\n",
    b"SAME",
    b"9" * 30,
]


@pytest.mark.parametrize("name", TARGETS)
def test_damage_never_crashes(tmp_path, name):
    target, random = TARGETS[name], Random(0)
    assert attempt(target, target.seed, tmp_path)
    pieces = re.findall(rb"\w+|\W", target.seed)
    words = [position for position, piece in enumerate(pieces) if piece.strip()]
    for _ in range(60):
        damaged = list(pieces)
        damaged[random.choice(words)] = random.choice(random.choice([ODDITIES, [pieces[word] for word in words]]))
        attempt(target, b"".join(damaged), tmp_path)
