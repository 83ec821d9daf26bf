"""What a folder of results can hold. The names are fixed: nothing in a model decides where a file goes."""

from collections.abc import Iterable

from ..diagnostics import Code, ModelError, suggest

DRAWINGS = "drawings"  # a folder
FILES = {
    "json": ("results.json",),
    "csv": ("cut_sets.csv", "fmea.csv", "fmeda.csv"),
    "xlsx": ("analysis.xlsx",),
    "html": ("report.html",),
    "pdf": ("report.pdf",),
    "svg": (DRAWINGS,),
}
DEFAULT_FORMATS = ("json", "csv", "xlsx", "html")


def chosen_formats(given: str | Iterable[str]) -> tuple[str, ...]:
    """Each format once, in the order of FILES. Raises E012 for an unknown one, or for none.

    >>> chosen_formats("PDF, json"), chosen_formats(["svg", "csv,svg"])
    (('json', 'pdf'), ('csv', 'svg'))
    """
    texts = [given] if isinstance(given, str) else given
    names = [name.strip().lower() for text in texts for name in text.split(",") if name.strip()]
    choices = f"the formats are {', '.join(FILES)}"
    if not names:
        raise ModelError.of(Code.USAGE, "no format is named, so there is nothing to write", None, choices)
    for name in names:
        if name not in FILES:
            help = suggest(name, FILES) or choices
            raise ModelError.of(Code.USAGE, f"there is no format `{name}`", None, help)
    return tuple(name for name in FILES if name in names)
