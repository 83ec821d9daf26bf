"""A rate that a part carries in one of its own fields."""

import re

from ....diagnostics import Code, Report
from ....model import quantities
from ....model.board import PlacedPart

_RATE_NAME = re.compile(r"(?:base )?(?:failure ?rate|lambda|λ|fit rate|fits?(?= |$))\s*(?:in )?(.*)")


def own_rate(part: PlacedPart, report: Report) -> tuple[float, str] | None:
    """The rate per hour and the field's name. Of several, the highest."""
    found = []
    for name, text in part.fields.items():
        plain = " ".join(re.sub(r"[_()\[\],-](?!\d)", " ", name.casefold()).split())
        heading = _RATE_NAME.fullmatch(plain)
        if not text.strip("~- ") or not (heading or plain == "rate"):
            continue
        # `Fit` may also say whether the part is fitted, and `Rate` may be a baud rate.
        is_ambiguous = plain == "rate" or (plain.split()[0] == "fit" and not re.search(r"\d", text))
        if plain == "fit" and name.strip() != "FIT" and text in ("0", "1"):
            continue
        unit = (heading[1] if heading else "") or ("FIT" if plain.startswith("fit") else "")
        try:
            if not (unit or quantities.split_unit(text)[1]):
                raise ValueError(f"`{text}` has no unit")
            found.append((quantities.parse_rate(text, unit), name))
        except ValueError as error:
            if not is_ambiguous:
                message = f"the field `{name}` of {part.designator} is not read as its rate: {error}"
                report.add(Code.UNREAD_DATA, message, part.span, "write it like `5 FIT`")
    return max(found, default=None)
