"""Text in a monospaced font, measured in columns."""

import re
import unicodedata

FONT_SIZE, LINE_HEIGHT = 7.0, 8.2  # in points
COLUMN_WIDTH = FONT_SIZE * 0.602  # of DejaVu Sans Mono; the usual stand-ins are no wider
_AFTER_A_SPACE = re.compile("(?<= )")


def columns(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in text if not unicodedata.combining(char)
    )


def wrapped(
    text: str, width: int, most_lines: int | None = None, breaks: re.Pattern[str] = _AFTER_A_SPACE
) -> list[str]:
    """The lines, which end at `breaks`, or else after a dot or a dash. An ellipsis stands for any that are too many."""
    text = " ".join(text.split())
    if columns(text) <= width:
        return [text] if text else []
    lines = [""]
    for word in breaks.split(text):
        for part in [word] if columns(word.rstrip()) <= width else re.findall(r"[^._(/-]*[._(/-]?", word):
            for piece in [part] if columns(part.rstrip()) <= width else part:
                if columns((lines[-1] + piece).rstrip()) > width:
                    lines.append("")
                lines[-1] += piece
    lines = [line.strip() for line in lines if line.strip()]
    return lines if most_lines is None or len(lines) <= most_lines else [*lines[: most_lines - 1], "…"]
