"""Makes sheets for tests, and reads them through the command."""

import csv
import io
import re

import openpyxl
import pytest
from helpers import run, run_json

MODEL = """
    components: {R1: {outputs: [out]}, R2: {inputs: [in], outputs: [out]}, R3: {inputs: [in], outputs: [out]}}
    connections: [R1.out -> R2.in, R2.out -> R3.in]
    hazards: {Loss: {cause: Omission-R3.out, asil: B}}
"""


def workbook(text, formats=(), merged=()):
    """A workbook of a CSV's cells, with numbers as numbers."""
    book = openpyxl.Workbook()
    for row in csv.reader(io.StringIO(text)):
        book.active.append([float(cell) if re.fullmatch(r"[\d.]+", cell) else cell or None for cell in row])
    for cell, number_format in dict(formats).items():
        book.active[cell].number_format = number_format
    for area in merged:
        book.active.merge_cells(area)
    return book


def saved(work, sheet):
    if isinstance(sheet, str):
        return work.write(sheet, "s.csv")
    sheet.save("s.xlsx")
    return "s.xlsx"


def findings(result):
    """The code of each diagnostic about the sheet, and the cells that it names."""
    own = [found for found in result["diagnostics"] if found["code"][1] == "4"]
    return sorted(f"{found['code']} {found['message'].rpartition('(')[2][:-1]}" for found in own)


def checked(work, sheet, *options):
    result = run_json("check", saved(work, sheet), *options)
    return pytest.approx(result["failure_modes"]["total_fit"]), findings(result)


def analysed(work, sheet, model=MODEL):
    """The last hazard's metrics, and the findings."""
    result = run_json("analyze", work.write(model), "-a", saved(work, sheet))
    return result["hazards"][-1]["metrics"], findings(result)


def refusal(work, sheet):
    result = run("check", saved(work, sheet))
    assert result.exit_code == 2
    return result.stderr
