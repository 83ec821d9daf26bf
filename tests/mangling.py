"""Each reader with a sample to mangle. The tests and the fuzzer share them."""

import io
import re
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import openpyxl
from simulink_files import zipped

import hiphops_py as hh
from hiphops_py.analysis.options import Options
from hiphops_py.diagnostics import Report
from hiphops_py.differences.changes import differences
from hiphops_py.differences.sides import read_side
from hiphops_py.disk import Disk
from hiphops_py.model.parser import parse_logic
from hiphops_py.readers import Request
from hiphops_py.readers.sheets.campaigns import read_campaign, read_trace
from hiphops_py.synthesis import synthesize
from hiphops_py.testing.runner import run_file
from hiphops_py.writers.galileo import galileo_export

MODELS = Path(__file__).parents[1] / "models"
KEPT = Path(__file__).parent / "compatibility" / "format_1"
BOARDS = Path(__file__).parent / "readers" / "boards"
FMEDAS = Path(__file__).parent / "readers" / "fmeda"
FMEDA_CSV = b"""Component,FIT,Failure mode,Distribution,Safety related,SPF,Mechanism,DC,MPF,Latent DC,Residual
R1,10,open,90%,yes,X,SM1,99%,X,100%,0.09
,,short,10%,yes,,,,X,60%,
U1,100,stuck,100%,yes,X,SM2,90%,,,10
Total,110,,,,,,,,,10.09
"""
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


class Target(NamedTuple):
    name: str
    seed: bytes
    read: Callable
    pack: Callable = bytes


def damaged(data, random):
    """With one word or sign replaced by an oddity or by another, or one line dropped or repeated."""
    by_line = random.random() < 0.2
    pieces = re.findall(rb".*\n?" if by_line else rb"\w+|\W", data)
    words = [position for position, piece in enumerate(pieces) if piece.strip()]
    if words:
        position, other = random.choice(words), pieces[random.choice(words)]
        pieces[position] = random.choice(
            [b"", pieces[position] + other] if by_line else [other, random.choice(ODDITIES)]
        )
    return b"".join(pieces)


def attempt(target, data, folder):
    """Whether the data was accepted. Any exception but a ModelError is a crash."""
    (folder / target.name).write_bytes(target.pack(data))
    with suppress(hh.ModelError):
        target.read(folder / target.name)
        return True
    return False


def analysed(path, *more, **options):
    hh.analyze(hh.load(path, *more, **options), full=True).to_dict()


def exported(path):
    analysed(path)
    model = hh.load(path)
    galileo_export(synthesize(model), list(model.hazards))


def overlaid(path):
    analysed(MODELS / "brake_by_wire.slx", path)


def assumed(path, *more):
    analysed(path, *more, assume_failures=True)


def catalogued(path):
    analysed(MODELS / "cutoff" / "cutoff.net", catalog=path, assume_failures=True)


def tested(path):
    (path.parent / "valve_ecu.yaml").write_bytes((MODELS / "valve_ecu.yaml").read_bytes())
    run_file(path, Disk())


def with_snapshot(path):
    for name in ("valve_ecu.yaml", "valve_ecu.test.yaml"):
        (path.parent / name).write_bytes((MODELS / name).read_bytes())
    run_file(path.parent / "valve_ecu.test.yaml", Disk())


def compared(path):
    side = read_side(Request(path), Options())
    differences(side, side, (), 10, Options().resources())


def inside(archive, name, read, part):
    """A target that is one part of an archive."""
    parts = {own: archive.read(own) for own in archive.namelist()}
    return Target(name, parts[part], read, lambda data: zipped(parts | {part: data}))


def workbook():
    book = openpyxl.Workbook()
    for row in (
        ["block", "mode", "rate", "deviation"],
        ["Supply", "dead", 2e-9, "Omission"],
        [None, "high", "1 FIT", "Value"],
    ):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save(buffer := io.BytesIO())
    return zipfile.ZipFile(buffer)


def sample(folder, name, read):
    return Target(name, (folder / name).read_bytes(), read)


TARGETS = {
    "expression": Target(
        "e.txt",
        'ATLEAST(2, a."b c", X-ANY(inputs), NOT (V – p.q XOR d))'.encode(),
        lambda path: parse_logic(path.read_text("utf-8", "replace"), None, Report()),
    ),
    "yaml": sample(KEPT, "model.yaml", analysed),
    "temporal": sample(MODELS, "standby_cooling.yaml", analysed),
    "maintenance": sample(MODELS, "pump_station.yaml", analysed),
    "json": sample(KEPT, "model.json", analysed),
    "hiphops": sample(MODELS, "standby_pump.xml", analysed),
    "openpsa": sample(KEPT, "trees.opsa.xml", analysed),
    "event_trees": sample(Path(__file__).parent / "readers" / "openpsa", "event_trees.xml", analysed),
    "galileo": sample(Path(__file__).parent / "readers" / "galileo", "every_gate.dft", exported),
    "mdl": sample(KEPT, "blocks.mdl", assumed),
    "slx": inside(zipfile.ZipFile(MODELS / "brake_by_wire.slx"), "m.slx", assumed, "simulink/blockdiagram.xml"),
    "zip": sample(MODELS, "brake_by_wire.slx", assumed),
    "overlay": sample(MODELS, "brake_by_wire.safety.yaml", overlaid),
    "csv": sample(MODELS, "brake_by_wire.safety.csv", overlaid),
    "xlsx": inside(workbook(), "a.xlsx", overlaid, "xl/worksheets/sheet1.xml"),
    "fmeda_csv": Target("f.csv", FMEDA_CSV, analysed),
    "fmeda_xlsx": inside(zipfile.ZipFile(FMEDAS / "annexE.xlsx"), "f.xlsx", analysed, "xl/worksheets/sheet1.xml"),
    "fmeda_ods": inside(zipfile.ZipFile(FMEDAS / "annexE.ods"), "f.ods", analysed, "content.xml"),
    "fmeda_xls": sample(FMEDAS, "annexE.xls", analysed),
    "netlist": sample(MODELS / "cutoff", "cutoff.net", assumed),
    "kicad_xml": sample(BOARDS, "small.xml", assumed),
    "eagle": sample(BOARDS, "modules.sch", assumed),
    "bom": sample(BOARDS, "bom.csv", assumed),
    "joined_bom": sample(BOARDS, "bom.csv", lambda path: assumed(MODELS / "cutoff" / "cutoff.net", path)),
    "catalog": sample(MODELS / "cutoff", "rates.yaml", catalogued),
    "catalog_sheet": sample(BOARDS, "catalog.csv", catalogued),
    "tests": sample(MODELS, "valve_ecu.test.yaml", tested),
    "snapshot": sample(MODELS, "valve_ecu.snapshot.txt", with_snapshot),
    "results": sample(KEPT, "results.json", compared),
    "campaign": sample(MODELS, "soc_campaign.csv", lambda path: read_campaign(path, {}, 0, Report())),
    "trace": Target(
        "t.csv", b"time,op,address\n1,R,0x10\n2.5,write,7\n", lambda path: list(read_trace(path, {}, 4, Report()))
    ),
}
