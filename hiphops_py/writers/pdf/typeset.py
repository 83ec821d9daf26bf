"""Hands the blocks to Typst. They go in as JSON, so that no text of a model is ever read as markup."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

from .blocks import MARGIN, TEXT_WIDTH, Block, Cover, Grid
from .fonts import loaded, typefaces_for
from .grids import GUTTER, PADDING, TYPE_SIZE, fitted

_TEMPLATE = Path(__file__).with_name("report.typ")
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Manuscript:
    def __init__(self, cover: Cover, blocks: Sequence[Block], reference: str) -> None:
        document = {"cover": cover._asdict(), "reference": reference, "blocks": list(map(_data, blocks))}
        self._json = json.dumps(_printable(document), ensure_ascii=False, allow_nan=False)
        self.typefaces = typefaces_for(set(self._json))

    def typeset(self, notes: list[str]) -> bytes:
        """The PDF, with the notes on its cover. It has no date, so the same input gives the same bytes."""
        import typst

        style = {
            "fonts": self.typefaces.families,
            "margin": MARGIN,
            "table_size": TYPE_SIZE,
            "padding": PADDING,
            "gutter": GUTTER,
        }
        inputs = {"document": self._json, "style": json.dumps(style), "notes": json.dumps(notes)}
        with loaded(self.typefaces) as fonts:
            return typst.compile(_TEMPLATE, font_paths=fonts, sys_inputs=inputs, format="pdf", pdf_tags=False)


def _data(block: Block) -> dict[str, object]:
    fields: dict[str, object] = {"kind": type(block).__name__.lower(), **block._asdict()}
    if isinstance(block, Grid):
        layout = fitted(block, TEXT_WIDTH)
        fields |= layout._asdict() | layout.grid._asdict()
        del fields["grid"]
    return fields


def _printable(data: object) -> object:
    """The same, with a replacement mark for each control character."""
    if isinstance(data, str):
        return data if data.isprintable() else _UNPRINTABLE.sub("\ufffd", data).replace("\t", " ")
    if isinstance(data, dict):
        return {key: _printable(value) for key, value in data.items()}
    return list(map(_printable, data)) if isinstance(data, list | tuple) else data
