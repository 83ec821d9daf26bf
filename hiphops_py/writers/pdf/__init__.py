"""`report.pdf`: the document for a safety case."""

import unicodedata
from typing import BinaryIO

from ...analysis.results import Analysis
from ...diagnostics import Code, Diagnostic
from ..reasons import Reasons
from ..wording import counted
from .chapters import chapters
from .excerpts import Excerpts, first_few, sentence
from .typeset import Manuscript
from .verdicts import cover

_CHARACTERS_NAMED = 8
_CJK = ("Han", "Hiragana", "Katakana", "Hangul", "Bopomofo")
_NO_SCRIPT = ("Common", "Inherited", "Unknown")


def write_pdf(analysis: Analysis, listed: int | None, reasons: Reasons, file: BinaryIO) -> list[Diagnostic]:
    """Returns notes on what the document lacks. Its cover has them too."""
    excerpts = Excerpts()
    details = analysis.model.document
    reference = ", ".join(filter(None, [details.number, details.revision and f"revision {details.revision}"]))
    manuscript = Manuscript(cover(analysis), list(chapters(analysis, listed, reasons, excerpts)), reference)
    notes = []
    if excerpts.left_out:
        message = f"the PDF is not complete. {' '.join(excerpts.left_out)[:-1]}"
        notes.append(Diagnostic(Code.PDF_LIMIT, message, help="the JSON and CSV files have the rest"))
    if manuscript.typefaces.missing:
        notes.append(_missing_font(manuscript.typefaces.missing))
    file.write(manuscript.typeset([f"{sentence(note.message)} {sentence(note.help)}" for note in notes]))
    return notes


def _missing_font(characters: list[str]) -> Diagnostic:
    from fontTools.unicodedata import script, script_name

    scripts = dict.fromkeys(script_name(script(char)) for char in characters)
    fonts = dict.fromkeys(f"Noto Sans {'CJK' if name in _CJK else name}" for name in scripts if name not in _NO_SCRIPT)
    codes = first_few([f"U+{ord(char):04X}" for char in characters], _CHARACTERS_NAMED)
    message = f"no font on this machine has {counted(len(characters), 'character')} of the text, so the PDF shows boxes for {codes}"
    if not fonts or any(unicodedata.category(char) == "So" for char in characters):
        fonts["a font of symbols such as Noto Emoji"] = None
    wanted = " and ".join(fonts)
    return Diagnostic(Code.MISSING_FONT, message, help=f"install {wanted}, and write the PDF again")
