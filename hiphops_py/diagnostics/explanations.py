"""Each code's entry in the manual. The pages of `docs/diagnostics` are the only source, and are installed with us."""

import re
from dataclasses import dataclass
from pathlib import Path

from .codes import Code
from .messages import ModelError, suggest

_HEADING = re.compile(r"^## ([EWN]\d{3})\n", re.MULTILINE)
_ENTRY = re.compile(
    r"\*\*(?P<title>.+?)\*\*(?P<meaning>.*?)(?P<example>^```.*)?^\*\*Remedy\.\*\*(?P<remedy>.*)", re.S | re.M
)


@dataclass(frozen=True)
class Explanation:
    """An entry's parts, in Markdown. `meaning` is empty where the title says it all, and `example` where none is small."""

    code: Code
    title: str
    meaning: str
    example: str
    remedy: str


def explanations() -> list[Explanation]:
    """Every entry, page by page."""
    entries = []
    for page in sorted(_pages_folder().glob("*.md")):
        _, *pieces = _HEADING.split(page.read_text(encoding="utf-8"))
        for code, text in zip(pieces[::2], pieces[1::2], strict=True):
            parts = _ENTRY.match(text.strip())
            assert parts, f"the entry of {code} needs a bold title and a remedy"
            entries.append(
                Explanation(Code(code), **{name: part.strip() for name, part in parts.groupdict("").items()})
            )
    return entries


def explanation_of(spelling: str) -> Explanation:
    """The entry of a code that is written in any letter case. An unknown one is an error."""
    by_code = {str(entry.code): entry for entry in explanations()}
    code = spelling.strip().upper()
    if code in by_code:
        return by_code[code]
    same_number = [known for known in by_code if known[1:] == code[-3:]]
    same_letter = [known for known in by_code if known[0] == code[:1]]
    help = suggest(code, same_number, count=3) or suggest(code, same_letter) or "give a message's code, such as `W204`"
    raise ModelError.of(Code.USAGE, f"there is no diagnostic `{spelling}`", None, help)


def _pages_folder() -> Path:
    """The folder of the pages: inside the package when installed, in the manual in a checkout."""
    here = Path(__file__).parent
    return here / "pages" if (here / "pages").is_dir() else here.parents[1] / "docs" / "diagnostics"
