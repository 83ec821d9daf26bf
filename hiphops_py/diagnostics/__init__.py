"""Places in files, coded messages about them, and the errors that carry those messages."""

from .acceptance import Acceptance, with_acceptances
from .codes import Code
from .guard import guarded
from .messages import Diagnostic, LimitError, ModelError, Report, look_alikes, some_of, suggest
from .spans import Source, Span

__all__ = [
    "Acceptance",
    "Code",
    "Diagnostic",
    "LimitError",
    "ModelError",
    "Report",
    "Source",
    "Span",
    "guarded",
    "look_alikes",
    "some_of",
    "suggest",
    "with_acceptances",
]
