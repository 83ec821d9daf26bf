"""What a part's free fields say, however a tool or a company spells them."""

import re
from collections.abc import Mapping

ABSENT = re.compile(
    r"dn[pifm]|do ?not ?(populate|place|fit|install|mount|stuff)|not ?(fitted|populated|mounted|installed|placed)"
    r"|no ?(pop|fit|stuff)|(nicht |un)bestück(t|en)"
)
PRESENT = re.compile(r"populated?|fit(ted)?|mount(ed)?|install(ed)?|bestück(t|en|ung)")
_MAKER = r"(mf[gr]?|man|manf|manufacturers?( s)?|hersteller)"
_NUMBER = r"(part ?(number|num|no|nr|#)|p ?n|(teile|artikel|bestell|sach) ?(nummer|nr))"
MAKERS_NUMBER = re.compile(rf"mpn|{_MAKER} ?({_NUMBER}|#|part|no|nummer|nr)")
ANY_NUMBER = re.compile(_NUMBER)
_NO = ("0", "no", "n", "false", "nein", "falsch")
_YES = ("1", "yes", "y", "x", "true", "ja", "j", "wahr")


def words_of(text: str) -> str:
    return " ".join(re.sub(r"[^\w#]|_", " ", text.casefold()).split())


def fitting_marks(value: str, fields: Mapping[str, str]) -> set[bool]:
    """What each clear mark says: True is fitted. `NC` is none, as it may be a normally closed contact."""
    marks = {False} if ABSENT.fullmatch(words_of(value)) else set()
    for key, written in ((words_of(key), text) for key, text in fields.items()):
        means_fitted, text = bool(PRESENT.fullmatch(key)), words_of(written)
        is_a_rate = key == "fit" and text.isdigit()
        if not (means_fitted or ABSENT.fullmatch(key)) or is_a_rate or "?" in written:
            continue
        if text in _YES or text in _NO:
            marks.add((text in _YES) == means_fitted)
        elif ABSENT.fullmatch(text) or PRESENT.fullmatch(text):
            marks.add(not ABSENT.fullmatch(text))
    return marks


def is_fitted(value: str, fields: Mapping[str, str]) -> bool:
    """Only clear marks that agree take a part off the board."""
    return fitting_marks(value, fields) != {False}


def part_number_in(fields: Mapping[str, str]) -> str:
    """The maker's comes before one that may be the company's own."""
    given = [(words_of(key), text) for key, text in fields.items() if words_of(text) not in ("", "n a", "none", "tbd")]
    return next((text for name in (MAKERS_NUMBER, ANY_NUMBER) for key, text in given if name.fullmatch(key)), "")
