"""Finds the tables of a bill of materials, and tells one from a sheet of safety data."""

import re
from collections.abc import Mapping

from ..sheets.columns import COLUMNS, makes_a_header
from ..sheets.grids import Cells, Grid
from ..sheets.headers import Heading, Vocabulary, has_figures
from ..sheets.tables import Rows, Table, tables_in
from .fields import ABSENT, ANY_NUMBER, MAKERS_NUMBER, PRESENT, words_of

_OWNER = r"((part|component|comp|device|bauteil|schematic|pcb) ?)?"
_HEADERS = {  # where several columns have one key, the earlier pattern wins
    "designator": (
        rf"{_OWNER}(ref(erence)?s? ?)?(designators?|des|refs?|references?)( s| list| ids?)?",
        r"referenz\w*|bezeichner|\w*kennzeichen|bmk|(bestückungs|einbau)(position|platz|ort)\w*",
    ),
    "quantity": (r"(qty|qnty|quantity|count|anzahl|menge|stück(zahl)?|stk)( (per|pro|je) (pcb|board|unit|platine))?",),
    "value": (rf"{_OWNER}(values?|val|wert)|description value|value description", "comment"),
    "footprint": (rf"{_OWNER}(footprint|package|pattern|case|gehäuse|bauform)( footprint| package| case| name)?",),
    "part_number": (MAKERS_NUMBER.pattern, ANY_NUMBER.pattern),
    "symbol": (r"lib ?(ref|part)|symbol|cmp name|device",),
    "part_type": (rf"{_OWNER}(category|class|family|kind|kategorie|art)|(?!typ){_OWNER}type?", "type?"),
    "description": (rf"{_OWNER}(description|descr?|beschreibung|bezeichnung|benennung)",),
    "dnp": (ABSENT.pattern,),
    "fitted": (PRESENT.pattern,),
}
BOM_KEYS = frozenset(_HEADERS)
_PERHAPS_DESIGNATORS = re.compile(r"parts?|components?|names?|locations?|positions?|pos|bauteile?|items?|ids?")
_DESIGNATORS = re.compile(r"-?[A-Za-z]{1,5}\d{1,5}[A-Za-z?]?(?![\w.]\w)")
_NO_SAFETY_DATA = ("block", "designator", "quantity", "description", "status", "source")
_OF_BUYING_OR_RATINGS = re.compile(
    r"distributor|price|preis|\b(costs?|tax|stock|moq|toleran[cz]e?|precision|voltage|power|current|spannung|leistung)\b"
)
_WEIGHTY = ("rate", "block_rate", "mode")  # even a guess at one of these counts


class _BomVocabulary(Vocabulary):
    def __init__(self, mapped: Mapping[str, str]) -> None:
        super().__init__(dict.fromkeys(_HEADERS, ""), mapped)
        self._ranks: dict[str, tuple[int, str] | None] = {}

    def rank(self, header: str) -> tuple[int, str] | None:
        """How well the header fits its key, the best being the lowest, and that key."""
        if header not in self._ranks:
            words = words_of(header)
            bare = words_of(re.sub(r"[(\[][^()\[\]]*[)\]]", "", header)) if len(header) < 100 else ""
            found = [(-1, key) for key, own in self.mapped.items() if words_of(own) == words]
            found += [
                (rank, key)
                for key, patterns in _HEADERS.items()
                for rank, pattern in enumerate(patterns)
                # A bracket may limit a mark to one variant.
                if key not in self.mapped and re.fullmatch(pattern, words if key in ("dnp", "fitted") else bare)
            ]
            self._ranks[header] = min(found, default=None)
        return self._ranks[header]

    def headings(self, cells: Cells) -> dict[int, Heading]:
        ranked = [(found, at) for at, text in cells.items() if (found := self.rank(text))]
        best = {key: at for (_, key), at in sorted(ranked, reverse=True)}
        return {at: Heading(key) for key, at in best.items()}


def bom_tables(grid: Grid, rows: Rows, mapped: Mapping[str, str]) -> list[Table]:
    """Those with a column of designators. Of `mapped`, only what is in this sheet counts."""
    texts = {words_of(text) for _, cells in rows for text in cells.values()} | {""} if mapped else set()
    own = {"designator" if key == "block" else key: text for key, text in mapped.items() if words_of(text) in texts}
    vocabulary = _BomVocabulary({key: header for key, header in own.items() if key in BOM_KEYS})
    tables = tables_in(grid, rows, vocabulary, lambda keys: "designator" in keys or len(keys) > 1)
    for table in tables:
        _join_header_rows(table, vocabulary)
        headings = vocabulary.headings(table.headers)
        at = _designator_column(table, headings, is_named="designator" in mapped and "designator" in own)
        headings = {other: heading for other, heading in headings.items() if heading.key != "designator"}
        if at is not None:
            headings[at] = Heading("designator")
            table.use({at: heading for at, heading in headings.items() if heading.key not in vocabulary.left_out})
            table.headings = headings
    return [table for table in tables if "designator" in table.columns]


def _join_header_rows(table: Table, vocabulary: _BomVocabulary) -> None:
    """The lower row of two is the more exact."""
    below = list(table.below)
    if below and below[0][0] == table.header_row + 1 and _is_header(below[0][1], vocabulary):
        table.furniture.append(below[0][0])
        table.headers, table.below = table.headers | below[0][1], below[1:]
    elif len(table.above) > 1 and vocabulary.headings(table.above) and not has_figures(table.above):
        table.furniture.append(table.header_row - 1)
        table.headers = table.above | table.headers


def _is_header(cells: Cells, vocabulary: _BomVocabulary) -> bool:
    is_of_parts = has_figures(cells) or any(map(_DESIGNATORS.match, cells.values()))
    return not is_of_parts and any(own.key not in ("dnp", "fitted") for own in vocabulary.headings(cells).values())


def _designator_column(table: Table, headings: Mapping[int, Heading], is_named: bool) -> int | None:
    """The header suggests it, and most of its cells must agree: a `Reference` may be a document."""
    named = [at for at, heading in headings.items() if heading.key == "designator"]
    if is_named:
        return next(iter(named), None)
    likely = [at for at, header in table.headers.items() if _PERHAPS_DESIGNATORS.fullmatch(words_of(header))]
    is_of_parts = {heading.key for heading in headings.values()} & {"value", "footprint", "part_number", "part_type"}
    unknown = [at for at, header in table.headers.items() if at not in headings and words_of(header) != "block"]
    candidates = [*named, *likely] if is_of_parts else named
    if is_of_parts and not named:
        candidates += unknown
    for at in candidates:
        texts = table.texts(at)
        if 2 * sum(bool(_DESIGNATORS.match(text)) for text in texts) >= max(len(texts), 1):
            return at
    # Under `Designator` or `RefDes`, free names such as `R_TOP` count too.
    return next((at for at in named if is_of_parts and "des" in words_of(table.headers[at])), None)


def is_customary(header: str) -> bool:
    """Whether a BOM's column holds a price or a rating, though its figures or its words may look like safety data."""
    words = words_of(header)
    return bool(_OF_BUYING_OR_RATINGS.search(words)) and not re.search(r"fail|fault|\bfits?\b|λ|ausfall|fehler", words)


def has_safety_data(grid: Grid, rows: Rows, boms: list[Table], mapped: Mapping[str, str]) -> bool:
    """Whether any header names what only annotations or an FMEDA hold."""
    vocabulary = Vocabulary(COLUMNS, {key: own for key, own in mapped.items() if key in COLUMNS}, by_words=True)
    for table in [*boms, *tables_in(grid, rows, vocabulary, makes_a_header)]:
        for at, heading in [*vocabulary.headings(table.headers).items(), *vocabulary.headings(table.above).items()]:
            if heading.key in _NO_SAFETY_DATA or heading.key in vocabulary.left_out:
                continue
            if heading.guess and heading.key != "mode" and is_customary(table.headers.get(at, "")):
                continue
            texts = table.texts(at)
            says_fitted = words_of(table.headers.get(at, "")) == "fit" and not re.search(r"\d", "".join(texts))
            if not (says_fitted and texts) and (not heading.guess or heading.guess.is_sure or heading.key in _WEIGHTY):
                return True
    return False
