"""Fuzzes one reader with atheris, outside CI: python fuzz/fuzz.py TARGET -max_total_time=120

The targets and their seeds are those of `tests/mangling.py`. A crash is any exception but a ModelError.
"""

import sys
import tempfile
from pathlib import Path
from random import Random

import atheris

sys.path.append(str(Path(__file__).parents[1] / "tests"))
with atheris.instrument_imports(include=["hiphops_py"]):
    import mangling

    target = mangling.TARGETS[sys.argv[1]]
    with tempfile.TemporaryDirectory() as folder:
        mangling.attempt(target, target.seed, Path(folder))  # readers are imported when first used


def mutate(data: bytes, most: int, seed: int) -> bytes:
    """Changed bytes seldom get past a parser, so most changes are to whole words, and many to the sound sample."""
    random = Random(seed)
    if random.random() < 0.2:
        return atheris.Mutate(data, most)
    return mangling.damaged(random.choice([data, target.seed]), random)[:most]


with tempfile.TemporaryDirectory() as corpus, tempfile.TemporaryDirectory() as folder:
    Path(corpus, "seed").write_bytes(target.seed)
    atheris.Setup(
        [sys.argv[0], corpus, "-timeout=20", *sys.argv[2:]],
        lambda data: mangling.attempt(target, data, Path(folder)),
        custom_mutator=mutate,
    )
    atheris.Fuzz()
