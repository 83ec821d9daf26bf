"""The catalogues that come with the package: the handbook's rates, and the parts that are not electrical."""

from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import Any

from ....diagnostics import Code, ModelError, Report, Source
from ....model import quantities
from ...documents import parse_yaml
from ...native.values import ABOVE_ZERO, TEXT
from ...schema import keyword, list_of, named, record, scalar
from ..second_hand import CAVEAT
from .matching import Row
from .tables import TYPE_FIELDS, row_of

HANDBOOK = "mil217"
_COMMERCIAL = "commercial"
_PER_MILLION_HOURS = 1e-6

_RATES = scalar(lambda text: [None if word == "-" else float(word) for word in text.split()])
_TYPES = named(record("a type", TYPE_FIELDS | {"row": TEXT, "stands_in": TEXT}))
_ROWS = named(record("a row", {"commercial": ABOVE_ZERO, "rates": _RATES}))
_FILE = record("a built-in file", {"environments": named(list_of(TEXT)), "rows": _ROWS, "types": _TYPES})


@cache
def _packaged(name: str) -> dict[str, Any]:
    report = Report()
    document = parse_yaml(Source(name, resources.files(__package__).joinpath(name).read_text("utf-8")), report)
    contents = _FILE.read(document, report)
    report.raise_errors()
    return contents


def mechanical_rows() -> list[Row]:
    types = _packaged("mechanical.yaml")["types"]
    return [row_of(name, fields | {"electrical": False}) for name, fields in types.items()]


@dataclass(frozen=True)
class Handbook:
    """MIL-HDBK-217F's parts count. `environment` is a code, and with no `factor` each row has its commercial one."""

    environment: str
    factor: float | None

    @staticmethod
    def of(environment: str, quality: str) -> "Handbook":
        """From the options as the user wrote them."""
        names = _packaged("mil217_rates.yaml")["environments"]
        codes = {keyword(word.replace(",", " ")): code for code in names for word in (code, *names[code])}
        if not (code := codes.get(keyword(environment.replace(",", " ") or "GM"))):
            known = ", ".join(f"{code} ({names[code][0]})" for code in names)
            raise ModelError.of(Code.USAGE, f"there is no environment `{environment}`", None, f"use one of {known}")
        if keyword(quality) in ("", _COMMERCIAL):
            return Handbook(code, None)
        try:
            factor = quantities.parse_number(quality)
        except ValueError:
            factor = 0
        if factor <= 0:
            help = f"use `{_COMMERCIAL}`, or a factor above 0"
            raise ModelError.of(Code.USAGE, f"`{quality}` is not a quality", None, help)
        return Handbook(code, factor)

    @property
    def conditions(self) -> str:
        name = _packaged("mil217_rates.yaml")["environments"][self.environment][0]
        quality = f"{_COMMERCIAL} quality" if self.factor is None else f"quality factor {self.factor:g}"
        return f"{name} ({self.environment}), {quality}"

    def rate(self, row: str) -> float | None:
        """Per hour, or None where the handbook gives none."""
        table = _packaged("mil217_rates.yaml")
        rate = dict(zip(table["environments"], table["rows"][row]["rates"], strict=True))[self.environment]
        return rate and float(f"{rate * (self.factor or table['rows'][row]['commercial']) * _PER_MILLION_HOURS:.12g}")

    def rows(self) -> list[Row]:
        rows = []
        for name, fields in _packaged("mil217_types.yaml")["types"].items():
            row = fields.get("row", fields.get("stands_in"))
            if row and (rate := self.rate(row)):
                used = f"`{row}`" if "row" in fields else f"`{row}` as a stand-in"
                source = f"MIL-HDBK-217F parts count, {used}, {self.conditions}; {CAVEAT}"
                fields = fields | {"rate": rate, "source": source}
            rows.append(row_of(name, fields))
        return rows
