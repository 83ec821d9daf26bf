"""The cost of importing ten times the blocks: python benchmarks/importing.py"""

import sys

from measure import HIPHOPS, ROOT, SCRATCH, Cost, growth, growth_header, measure

sys.path.append(str(ROOT / "tests"))
from simulink_files import slx

BLOCKS = 1_100  # a little more than the largest real model that we test with


def package(blocks: int) -> bytes:
    """A chain of subsystems, each with a bus and a Goto."""
    inner = {"i": "Inport", "a": "Gain", "b": "Gain", "c": "BusCreator", "g": "Goto", "f": "From", "o": "Outport"}
    inner |= {"s": "BusSelector OutputSignals=x,y", "t": "Sum"}
    lines = ["i>a,b", "a>c:1=x", "b>c:2=y", "c>g", "f>s", "s:1>t:1", "s:2>t:2", "t>o"]
    stages = {f"s{number}": ("SubSystem", (inner, lines)) for number in range(blocks // 10)}
    return slx(stages, [f"s{number}>s{number + 1}" for number in range(len(stages) - 1)])


def classic(blocks: int) -> bytes:
    settings = "".join(f'Setting{number} "value"\n' for number in range(20))
    text = "".join(f'Block {{\nBlockType Gain\nName "g{number}"\n{settings}}}\n' for number in range(blocks))
    text += "".join(
        f'Line {{\nSrcBlock "g{n}"\nSrcPort 1\nDstBlock "g{n + 1}"\nDstPort 1\n}}\n' for n in range(blocks - 1)
    )
    return f"Model {{\nSystem {{\n{text}}}\n}}\n".encode()


def check(name: str, content: bytes) -> Cost:
    (SCRATCH / name).write_bytes(content)
    return measure(HIPHOPS, "check", SCRATCH / name, "--json")


growth_header()
for name, make in (("model.slx", package), ("model.mdl", classic)):
    for size in (BLOCKS, 10 * BLOCKS):
        growth(
            f"{name}, {size:,} to {10 * size:,} blocks", *(check(name, make(blocks)) for blocks in (size, 10 * size))
        )
