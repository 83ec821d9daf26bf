"""The document's fonts: one that is the same on every machine, and the system's for what that one lacks."""

import importlib.util
import shutil
import tempfile
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import typst

FAMILY = "DejaVu Sans"
_FILES = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSansMono.ttf", "DejaVuSansMono-Bold.ttf")
_PREFERRED = ("Noto Sans CJK SC", "Source Han Sans SC", "PingFang SC", "Microsoft YaHei")
_PLACEHOLDERS = ("Last Resort", "LastResort")  # they claim every character, and draw a box for it


class Typefaces(NamedTuple):
    """`families` are tried in order. No font of the machine has the `missing` characters."""

    families: list[str]
    missing: list[str]


def typefaces_for(characters: Iterable[str]) -> Typefaces:
    """The system's fonts are searched only if the text needs them, so that most documents do not depend on the machine."""
    import typst

    missing = {char for char in characters if _is_drawn(char) and ord(char) not in _advances()}
    families, tried = [FAMILY], {FAMILY}
    installed = typst.Fonts(include_system_fonts=bool(missing), include_embedded_fonts=False)
    for font in sorted(installed.fonts(), key=_preference):
        if not missing:
            break
        if font.path and font.family not in tried and not font.family.lstrip(".").startswith(_PLACEHOLDERS):
            tried.add(font.family)
            codes = _codes_in(font.path, font.index)
            if found := {char for char in missing if ord(char) in codes}:
                families.append(font.family)
                missing -= found
    return Typefaces(families, sorted(missing))


@contextmanager
def loaded(typefaces: Typefaces) -> Iterator["typst.Fonts"]:
    """Ours are copied, since their folder also has a placeholder font, which a picture could prefer to a real one."""
    import typst

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for name in _FILES:
            shutil.copyfile(_folder() / name, Path(folder, name))
        needs_system = len(typefaces.families) > 1
        yield typst.Fonts(include_system_fonts=needs_system, include_embedded_fonts=False, font_paths=[folder])


def ems(text: str, is_bold: bool = False) -> float:
    """The width of a line. A character of another font is taken to be square."""
    advances = _advances(is_bold)
    return sum(advances.get(ord(char), 1.0) for char in text)


def _is_drawn(char: str) -> bool:
    return not char.isspace() and unicodedata.category(char) != "Cf" and "VARIATION" not in unicodedata.name(char, "")


def _preference(font: "typst.FontInfo") -> tuple[int, bool, str, bool, int]:
    rank = _PREFERRED.index(font.family) if font.family in _PREFERRED else len(_PREFERRED)
    return rank, "Sans" not in font.family, font.family, font.style != "normal", abs(font.weight - 400)


def _folder() -> Path:
    """Matplotlib ships the font. It is not imported, which would take longer than a short document."""
    spec = importlib.util.find_spec("matplotlib")
    assert spec and spec.origin
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"


@cache
def _advances(is_bold: bool = False) -> dict[int, float]:
    from fontTools.ttLib import TTFont

    with TTFont(_folder() / ("DejaVuSans-Bold.ttf" if is_bold else "DejaVuSans.ttf"), lazy=True) as font:
        metrics, em = font["hmtx"], font["head"].unitsPerEm
        return {code: metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}


def _codes_in(path: str, index: int) -> set[int]:
    from fontTools.ttLib import TTFont

    try:
        with TTFont(path, fontNumber=index, lazy=True) as font:
            return set(font.getBestCmap() or ())
    except Exception:  # a damaged font can fail in any way, and is then of no use
        return set()
