"""The cost of importing ten times the blocks, and of classic text against XML: python benchmarks/importing.py"""

import json
import sys

from measure import HIPHOPS, ROOT, SCRATCH, Cost, growth, growth_header, header, measure, row

sys.path.append(str(ROOT / "tests"))
from simulink_files import slx, zipped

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


def classic_as_package(blocks: int) -> bytes:
    """The same model as `classic`."""
    settings = "".join(f'<P Name="Setting{number}">value</P>\n' for number in range(20))
    text = "".join(f'<Block BlockType="Gain" Name="g{n}" SID="{n}">\n{settings}</Block>\n' for n in range(blocks))
    text += "".join(
        f'<Line><P Name="Src">{n}#out:1</P><P Name="Dst">{n + 1}#in:1</P></Line>\n' for n in range(blocks - 1)
    )
    document = f"<ModelInformation><Model><System>{text}</System></Model></ModelInformation>"
    return zipped({"simulink/blockdiagram.xml": document})


def check(name: str, content: bytes) -> Cost:
    (SCRATCH / name).write_bytes(content)
    return measure(HIPHOPS, "check", SCRATCH / name, "--json")


header("blocks", ".slx, s", ".mdl, s", "ratio, at most 2")
for size in (BLOCKS, 10 * BLOCKS):
    xml, text = check("model.slx", classic_as_package(size)), check("model.mdl", classic(size))
    assert all(json.loads(xml.output)[key] == json.loads(text.output)[key] for key in ("model", "source"))
    row(f"{size:,}", xml.seconds, text.seconds, text.seconds / xml.seconds)

growth_header()
for name, make in (("model.slx", package), ("model.mdl", classic)):
    for size in (BLOCKS, 10 * BLOCKS):
        growth(
            f"{name}, {size:,} to {10 * size:,} blocks", *(check(name, make(blocks)) for blocks in (size, 10 * size))
        )
