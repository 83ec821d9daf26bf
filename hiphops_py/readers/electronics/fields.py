"""What a part's free fields say, however a tool or a company spells them."""

import re
from collections.abc import Mapping

_ABSENT = re.compile(r"dn[pif]|do ?not ?(populate|place|fit|install|mount)|not ?(fitted|populated|mounted)|no ?pop")
_PRESENCE = re.compile(r"populated?|fit(ted)?|mount(ed)?|install(ed)?")
_PART_NUMBER = re.compile(r"mpn|(mf[gr]|manf|manufacturer)? ?(part ?(number|no|#)|pn|#)")
_NO = ("0", "no", "n", "false")


def _plain(text: str) -> str:
    return " ".join(re.sub(r"[^\w#]|_", " ", text.casefold()).split())


def is_fitted(value: str, fields: Mapping[str, str]) -> bool:
    """Only a clear mark takes a part off the board: `NC` may be a normally closed contact."""
    for key, text in ((_plain(key), _plain(text)) for key, text in fields.items()):
        if _ABSENT.fullmatch(key) and text not in ("", *_NO):
            return False
        if _PRESENCE.fullmatch(key) and (text in _NO or _ABSENT.fullmatch(text)):
            return False
    return not _ABSENT.fullmatch(_plain(value))


def part_number_in(fields: Mapping[str, str]) -> str:
    return next((text for key, text in fields.items() if text and _PART_NUMBER.fullmatch(_plain(key))), "")
