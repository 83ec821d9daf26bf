"""The cost of analysing a board, beside that of checking it: python benchmarks/boards.py NETLIST

Each sheet's file is described once, however often it is used. The goal is violated when any block is lost, so every
part is in its tree.
"""

import json
import sys

from measure import HIPHOPS, SCRATCH, header, measure, row

import hiphops_py as hh

CATALOGUE = ("--catalog", "mil217")


def annotations(netlist: str) -> dict[str, object]:
    """Opens lose a block, and shorts and drifts falsify it. Other modes are left unstated."""
    model = hh.load(netlist, catalog="mil217")
    assert model.board
    files = {**model.board.sheets, (): ""}
    first_sheets = {file: sheet for sheet, file in reversed(files.items())}
    classes = {"open": "Omission", "short": "Value", "drift": "Value"}
    components = {}
    for _, part in model.root.walk():
        effects = {mode: classes[mode] for mode in part.failure_modes if mode in classes}
        if part.placed and effects and first_sheets[file := files[part.placed.sheet]] == part.placed.sheet:
            components[f"{file}/{part.designator}" if file else part.designator] = {"effects": effects}
    return {"components": components, "hazards": {"Goal": {"asil": "B", "cause": "Omission-out OR Value-out"}}}


def compare(name: str, *arguments: object) -> None:
    check, analysis = (measure(HIPHOPS, command, *arguments) for command in ("check", "analyze"))
    row(name, check.seconds, analysis.seconds, analysis.seconds / check.seconds)


netlist, overlay = sys.argv[1], SCRATCH / "effects.json"
overlay.write_text(json.dumps(annotations(netlist)))
header("case", "check, s", "analyze, s", "ratio, at most 6")
compare("each sheet's file described once", netlist, *CATALOGUE, "-a", overlay)
compare("--assume-failures", netlist, *CATALOGUE, "--assume-failures")
