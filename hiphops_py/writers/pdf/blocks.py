"""What the document is made of. `report.typ` sets each kind of block, and takes every string as plain text."""

from typing import Literal, NamedTuple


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
    """A page of its own. The size is in points, and `text` is all that the SVG says."""

    svg: str
    width: float
    height: float
    text: str
    heading: Heading | None
    anchor: str
    links: list[Link]


Block = Heading | Paragraph | Grid | Picture
