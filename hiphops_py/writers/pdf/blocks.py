"""What the document is made of. `report.typ` sets each kind of block, and takes every string as plain text."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

MARGIN = 34.0  # all sizes are in points
TEXT_WIDTH, TEXT_HEIGHT = 841.89 - 2 * MARGIN, 595.28 - 2 * MARGIN  # on A4 landscape
LEAST_TYPE = 7.05  # so that no rounding takes it under 7


class Cover(NamedTuple):
    title: str
    details: list[tuple[str, str]]
    cautions: list[str]


class Heading(NamedTuple):
    """Level 1 is a chapter. A heading is numbered, and listed in the contents."""

    text: str
    level: int = 1
    on_new_page: bool = False


class Paragraph(NamedTuple):
    text: str
    style: Literal["plain", "quiet", "caution", "caption"] = "plain"


class Grid(NamedTuple):
    """A table whose cells are text already. `verdicts` are the columns that are coloured by what they say."""

    titles: list[str]
    rows: list[list[str]]
    numeric: list[int]
    verdicts: list[int]


class Link(NamedTuple):
    """A rectangle of a picture, in points from its top left corner, and the `anchor` of the picture that it leads to."""

    x: float
    y: float
    width: float
    height: float
    target: str


class Picture(NamedTuple):
    svg: str
    width: float
    height: float
    anchor: str = ""
    links: Sequence[Link] = ()


Block = Heading | Paragraph | Grid | Picture
Blocks = Iterator[Block]
