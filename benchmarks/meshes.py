"""Square supply meshes, beside another installation if one is named: python benchmarks/meshes.py [OTHER_VENV]"""

import json
import sys
from itertools import product
from pathlib import Path

from measure import HIPHOPS, SCRATCH, header, measure, row

LARGEST_FOR_OTHER = 7


def mesh(side: int) -> dict[str, object]:
    """Fed at one corner, and used at the opposite one."""
    names = {cell: "n{}_{}".format(*cell) for cell in product(range(side), repeat=2)}
    feeds = {
        name: [names[cell] for cell in ((y - 1, x), (y + 1, x), (y, x - 1), (y, x + 1)) if cell in names and x + y]
        for (y, x), name in names.items()
    }
    components = {
        name: {
            "inputs": sources,
            "outputs": ["out"],
            "failure_modes": {"dead": "100 FIT"},
            "deviations": {"Omission-out": "dead OR Omission-ALL(inputs)" if sources else "dead"},
        }
        for name, sources in feeds.items()
    }
    return {
        "loops": {"Omission": "needs_source"},
        "components": components,
        "connections": [f"{source}.out -> {name}.{source}" for name, sources in feeds.items() for source in sources],
        "hazards": {"Dark": {"cause": f"Omission-{names[side - 1, side - 1]}.out", "asil": "D"}},
    }


header("side", "cut sets", "s", "MB", "other, s", "times faster")
for side in (6, 7, 8, 9):
    path = SCRATCH / "mesh.json"
    path.write_text(json.dumps(mesh(side)))
    arguments = "analyze", path, "--json", "--list", "0"
    ours, beside = measure(HIPHOPS, *arguments), ("", "")
    if sys.argv[1:] and side <= LARGEST_FOR_OTHER:
        theirs = measure(Path(sys.argv[1], "bin", "hiphops"), *arguments, repeats=1).seconds
        beside = theirs, theirs / ours.seconds
    count = json.loads(ours.output)["hazards"][0]["cut_sets"]["count"]
    row(side, f"{count:,}", ours.seconds, round(ours.megabytes), *beside)
