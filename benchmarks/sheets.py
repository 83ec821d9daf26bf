"""The cost of analysing an FMEDA of ten times the rows: python benchmarks/sheets.py"""

import csv

import xlsxwriter
from measure import HIPHOPS, SCRATCH, Cost, growth, growth_header, measure

HEADER = "Component,Part rate [FIT],Safety related,Mode,Share,SPF,Mechanism,DC,Residual FIT,MPF,Latent DC"


def analysis(count: int, suffix: str) -> Cost:
    rows = [HEADER.split(",")]
    rows += [
        [f"U{n // 4}", "8", "yes", f"m{n % 4}", "25%", "X", f"SM{n % 50}", "90%", "0.2", "X", "60%"]
        for n in range(count)
    ]
    path = SCRATCH / f"fmeda{suffix}"
    if suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    else:
        with xlsxwriter.Workbook(path, {"strings_to_numbers": True}) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return measure(HIPHOPS, "analyze", path, "--asil", "B", repeats=1)


growth_header()
for suffix in (".csv", ".xlsx"):
    growth(f"2,000 to 20,000 rows of {suffix}", analysis(2_000, suffix), analysis(20_000, suffix))
