"""Warnings that the user has weighed and accepted."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from .codes import Code
from .messages import Diagnostic
from .spans import Span

_FIRST_NAME = re.compile(r"`([^`]*)`")
_CLASS = re.compile(r'^(?:"(?:\\.|[^"\\])*"|\w+)-')
_WILDCARDS = {"**.": r"(?:.*\.)?", "**": ".*", "*": "[^.]*", "?": "[^.]"}
# These come and go with a command or an option, so one run cannot tell that nothing needs their acceptance.
_OCCASIONAL = frozenset(
    {
        Code.TRUNCATED,
        Code.SLOW_ENGINE,
        Code.SKIPPED_DESIGN,
        Code.UNSURE_SIL,
        Code.QM_MECHANISM,
        Code.ASSUMED_FAILURES,
        Code.VANISHED_BLOCK,
        Code.NO_MISSION_TIME,
        Code.UNFOLLOWED_CLAIM,
    }
)


@dataclass(frozen=True)
class Acceptance:
    """`where` is a name or a wildcard. Without it, every warning of the code is accepted."""

    code: Code
    reason: str
    where: str = ""
    span: Span | None = field(default=None, compare=False)

    def covers(self, warning: Diagnostic) -> bool:
        return warning.code == self.code and (not self.where or any(map(self._pattern.match, _subjects(warning))))

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        """A component stands for its ports, its modes and its parts too."""
        pieces = re.split(r"(\*\*\.|\*\*|\*|\?)", re.sub(r"(\*\*\.?)(?:\*+\.)*", r"\1", _bare(self.where)))
        return re.compile("".join(_WILDCARDS.get(piece) or re.escape(piece) for piece in pieces) + r"(?:\.|\Z)")


def _bare(name: str) -> str:
    return " ".join(name.replace("\\n", " ").replace('"', "").replace("/", ".").split())


def _subjects(warning: Diagnostic) -> list[str]:
    """What a warning is about: the first name that it quotes, with or without its class, and its block, cell or file."""
    names = [match[1]] if (match := _FIRST_NAME.search(warning.message)) else []
    names += [_CLASS.sub("", name) for name in names]
    if warning.span:
        names += [warning.span.place, warning.span.source.name]
    return [_bare(name) for name in names if name]


def with_acceptances(
    diagnostics: Iterable[Diagnostic], acceptances: Sequence[Acceptance], has_results: bool = False
) -> tuple[Diagnostic, ...]:
    """The diagnostics with their reasons, and a warning for each acceptance that matches none.

    Warnings about results come only from an analysis, so their acceptances are judged only if it `has_results` of all hazards.
    """
    if not acceptances:
        return tuple(diagnostics)
    idle, weighed = dict.fromkeys(acceptances), []
    for diagnostic in diagnostics:
        if diagnostic.code != Code.IDLE_ACCEPTANCE:
            covering = [acceptance for acceptance in acceptances if acceptance.covers(diagnostic)]
            weighed.append(replace(diagnostic, accepted=covering[-1].reason) if covering else diagnostic)
            for acceptance in covering:
                idle.pop(acceptance, None)
    for acceptance in idle:
        if acceptance.code not in _OCCASIONAL and (has_results or not acceptance.code.startswith("W3")):
            where = f" at `{acceptance.where}`" if acceptance.where else ""
            message = f"there is no warning {acceptance.code}{where} to accept"
            weighed.append(Diagnostic(Code.IDLE_ACCEPTANCE, message, acceptance.span, "remove it, or mend its `where`"))
    return tuple(weighed)
