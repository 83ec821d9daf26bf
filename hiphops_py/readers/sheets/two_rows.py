"""Joins a header that is written over two rows."""

from .columns import CREDITS, makes_a_header
from .grids import Cells
from .headers import Vocabulary, has_figures
from .tables import Rows

_DEPEND_ON_BAND = (*CREDITS, "mechanism", "single_point", "rate")


def with_joined_headers(rows: Rows, vocabulary: Vocabulary) -> Rows:
    """Two rows become one, in the place of the lower, where together they name more columns than either does."""

    def keys(cells: Cells) -> set[str]:
        return {heading.key for heading in vocabulary.headings(cells).values()}

    joined: Rows = []
    for number, lower in rows:
        above, upper = joined[-1] if joined else (-1, {})
        if above == number - 1 and len(upper) > 1 and not has_figures(lower) and not has_figures(upper):
            both = _joined(upper, lower, vocabulary)
            gain = len(keys(both)) - max(len(keys(upper)), len(keys(lower)))
            if (
                gain >= (1 if len(keys(lower)) > 1 else 2)
                and keys(both) >= {"block", "mode"}
                and makes_a_header(keys(both))
            ):
                joined[-1] = number, both
                continue
        joined.append((number, lower))
    return joined


def _joined(upper: Cells, lower: Cells, vocabulary: Vocabulary) -> Cells:
    """A cell of the upper row reaches to the next one, unless it stands over nothing."""
    both, band, alone = {}, "", vocabulary.headings(lower)
    for at in sorted(upper.keys() | lower.keys()):
        if at in upper:
            band = upper[at] if lower.get(at, upper[at]) != upper[at] else ""
        text = f"{band} {lower[at]}".strip() if at in lower else upper[at]
        if at in alone and band:
            together = vocabulary.headings({at: text}).get(at)
            is_exact = together and not together.guess
            is_changed = alone[at].key in _DEPEND_ON_BAND and (together or alone[at].key in CREDITS)
            if not (is_exact or is_changed or (together and alone[at].key == "block" and at > min(alone))):
                text = lower[at]
        both[at] = text
    return both
