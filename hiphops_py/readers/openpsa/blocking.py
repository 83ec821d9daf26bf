"""What is not supported blocks the hazards that depend on it, and no others.

A blocked hazard stays in the model, and gains an event with no figure that causes it alone. So no result leaves it out,
gives it a probability or finds its targets met.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...diagnostics import Code, Diagnostic
from ...model.expressions import Logic, Reference, any_of
from ...model.formulas import Term, reached_terms
from ...model.names import Path
from ...model.system import UNQUANTIFIED, CommonCause, FailureMode, Hazard, Law
from .expressions import REFERENCES
from .scopes import Gap, Scopes, content, scope_of
from .settings import paths_in

_SETTERS = ("set-house-event", "set-gate", "set-basic-event")


class Blocking:
    """`events` gathers the events with no figure that stand for unsupported formulas and for blocked hazards."""

    def __init__(self, scopes: Scopes, parameters: Mapping[str, Term]) -> None:
        self._scopes, self._parameters = scopes, parameters
        self._gaps: dict[Path, Gap] = {}  # of the events and gates that cannot be trusted
        self.events: dict[Path, FailureMode] = {}

    def known_parameters(self) -> dict[str, Term]:
        return {name: term for name, term in self._parameters.items() if not self._gap_in(term)}

    def known_law(self, law: Law, *events: Path) -> Law:
        """No figure, if the law of these events rests on something unsupported."""
        if law.formula is None or not (gap := self._gap_in(law.formula)):
            return law
        self._gaps |= dict.fromkeys(events, gap)
        return UNQUANTIFIED

    def known_cause(self, cause: CommonCause) -> CommonCause:
        return replace(cause, law=self.known_law(cause.law, *(member.path for member in cause.causes)))

    def _gap_in(self, term: Term) -> Gap | None:
        gaps = self._scopes.gaps
        names = (part for part in reached_terms(term, self._parameters) if isinstance(part, str)) if gaps else ()
        return next((gaps[name] for name in names if name in gaps), None)

    def judged(self, hazards: Mapping[str, Hazard], gates: Mapping[Path, Logic]) -> dict[str, Hazard]:
        """The hazards, with a warning for each that is blocked. If all are, that is an error."""
        if not (self._scopes.gaps or self._scopes.unread):
            return dict(hazards)
        self._spread(hazards, gates)
        judged, blocked = dict(hazards), {}
        for name, hazard in hazards.items():
            if gap := next(filter(None, map(self._gaps.get, paths_in(hazard.cause.tree))), None):
                blocked[name], unknown = gap, (self._scopes.unused_name(f"{name} (blocked)"),)
                self.events[unknown] = FailureMode(description=f"{gap.what} is not supported", span=gap.span)
                judged[name] = replace(
                    hazard, cause=Logic(any_of(Reference(unknown), hazard.cause.tree), "", hazard.span)
                )
        self._report(blocked, are_all=len(blocked) == len(hazards))
        return judged

    def _spread(self, hazards: Mapping[str, Hazard], gates: Mapping[Path, Logic]) -> None:
        """Gives each gate above a gap that gap."""
        users: defaultdict[Path, list[Path]] = defaultdict(list)
        for path, gate in gates.items():
            for used in paths_in(gate.tree):
                users[used].append(path)
        named = {*users, *(path for hazard in hazards.values() for path in paths_in(hazard.cause.tree))}
        for name, gap in self._scopes.gaps.items():
            self._gaps |= dict.fromkeys(gap.events, gap)
            if (name,) in named:
                self._gaps[name,], self.events[name,] = gap, FailureMode(span=gap.span)
        self._gaps |= dict(self._touched_by_unread(gates))
        waiting = list(self._gaps)
        for path in waiting:
            for user in users[path]:
                if user not in self._gaps:
                    self._gaps[user] = self._gaps[path]
                    waiting.append(user)

    def _touched_by_unread(self, gates: Mapping[Path, Logic]) -> Iterator[tuple[Path, Gap]]:
        """The events that a substitution looks for, and those that the phases of an alignment set."""
        for definition in self._scopes.unread:
            gap = Gap(f"`{definition.tag}`", self._scopes.markup.span(definition))
            if definition.tag == "define-substitution":
                parts = [part for part in content(definition) if part.tag != "target"]
                references = [reference for part in parts for reference in part.iter(*REFERENCES)]
            elif definition.tag == "define-alignment":
                references = [instruction for phase in content(definition) for instruction in content(phase)]
            else:
                continue
            waiting = []
            for reference in references:
                if reference.tag not in (*REFERENCES, *_SETTERS):
                    self._scopes.refuse(reference)
                elif found := self._scopes.find(reference, scope_of(definition)):
                    waiting.append(found.path)
            seen = set(waiting)
            for path in waiting:
                yield path, gap
                if definition.tag == "define-substitution" and path in gates:
                    below = [used for used in dict.fromkeys(paths_in(gates[path].tree)) if used not in seen]
                    seen.update(below)
                    waiting += below

    def _report(self, blocked: Mapping[str, Gap], are_all: bool) -> None:
        report = self._scopes.report
        for name, gap in blocked.items():
            message = f"hazard `{name}` cannot be analysed: it depends on {gap.what}, which is not supported"
            code = Code.UNSUPPORTED if are_all else Code.UNSUPPORTED_UNUSED
            report.extend([Diagnostic(code, message, gap.span, hazard=name)])
        unread = [Gap(f"`{element.tag}`", self._scopes.markup.span(element)) for element in self._scopes.unread]
        blocking = set(blocked.values())
        for gap in [*self._scopes.gaps.values(), *unread]:
            if gap not in blocking:
                report.add(Code.UNSUPPORTED_UNUSED, f"{gap.what} is not supported, and is not analysed", gap.span)
