"""`report.pdf`: the document for a safety case."""

from typing import BinaryIO

from ...analysis.results import Analysis
from ...diagnostics import Code, Diagnostic, some_of
from ..reasons import Reasons
from ..wording import counted
from .chapters import Chapters
from .typeset import Manuscript
from .verdicts import cover

_CHARACTERS_NAMED = 8
_FONTS = dict.fromkeys(("Han", "Hiragana", "Katakana", "Hangul", "Bopomofo"), "Noto Sans CJK") | dict.fromkeys(
    ("Common", "Inherited", "Unknown"), "a font that has them"
)


def write_pdf(analysis: Analysis, listed: int | None, reasons: Reasons, file: BinaryIO) -> list[Diagnostic]:
    """Returns notes on what the document lacks. Its cover has them too."""
    chapters = Chapters(analysis, listed, reasons)
    details = analysis.model.document
    reference = ", ".join(filter(None, [details.number, details.revision and f"revision {details.revision}"]))
    manuscript = Manuscript(cover(analysis), list(chapters.blocks()), reference)
    notes = []
    if chapters.left_out:
        message = f"the PDF is not complete. {' '.join(chapters.left_out)[:-1]}"
        notes.append(Diagnostic(Code.PDF_LIMIT, message, help="the JSON and CSV files have the rest"))
    if manuscript.typefaces.missing:
        notes.append(_missing_font(manuscript.typefaces.missing))
    file.write(manuscript.typeset([_sentence(note.message) + " " + _sentence(note.help) for note in notes]))
    return notes


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def _missing_font(characters: list[str]) -> Diagnostic:
    from fontTools import unicodedata

    scripts = dict.fromkeys(unicodedata.script_name(unicodedata.script(char)) for char in characters)
    fonts = dict.fromkeys(_FONTS.get(script, f"Noto Sans {script}") for script in scripts)
    if len(fonts) > 1:  # punctuation comes with its script
        fonts.pop(_FONTS["Common"], None)
    codes = some_of([f"U+{ord(char):04X}" for char in characters], _CHARACTERS_NAMED)
    message = f"no font on this machine has {counted(len(characters), 'character')} of the text, so the PDF shows boxes for {codes}"
    return Diagnostic(Code.MISSING_FONT, message, help=f"install {' and '.join(fonts)}, and write the PDF again")
