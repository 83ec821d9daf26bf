"""Holds each fault's class in the FMEDA, and its residual share, against forward simulation."""

import math
from collections.abc import Collection, Iterator, Sequence

from ..analysis.fmeda import Row
from ..analysis.results import HazardResult
from ..model.names import dotted
from .circuit import Circuit, Signal
from .layout import Claims, Layout, uncovered_name
from .simulator import Simulator
from .timeline import causing_orders

_ALONE = ("single_point", "residual")


class _Trial:
    """A hazard under some claims of coverage."""

    def __init__(self, layout: Layout, hazard: str, claims: Claims) -> None:
        circuit = Circuit(layout, claims)
        self._top = circuit.hazard(hazard)
        circuit.complete()
        self._simulator = Simulator([self._top])
        self.events = self._simulator.events
        self.is_monotone = not any(signal.negated or signal.timing for signal in self._simulator.signals)

    def causes(self, sets: Sequence[Sequence[str]], present: Collection[str] = ()) -> list[bool]:
        """For each set, whether the hazard holds with it and all that is `present`, in some order."""

        def signals(names: Collection[str]) -> list[Signal]:
            return [self.events[name] for name in names if name in self.events]

        orders = causing_orders(self._simulator, self._top, list(map(signals, sets)), signals(present))
        return [order is not None for order in orders]


class ClassCheck:
    """`not_faults` are the conditions and the coverage events, which the classes take as present."""

    def __init__(self, layout: Layout, hazard: HazardResult, not_faults: Collection[str]) -> None:
        self._workings, self._not_faults = hazard.workings, not_faults
        self._conditions = tuple(name for name in not_faults if not name.startswith("uncovered("))
        self._claims = layout.claims(hazard.name)
        self._covered = _Trial(layout, hazard.name, self._claims)
        self._bare = _Trial(layout, hazard.name, {}) if any(self._claims.values()) else self._covered
        self.rows = {row.event.name: row for row in hazard.workings.rows if row.event}
        self._classes = {event.name: role.fault_class for event, role in hazard.workings.roles.items()}
        self._classes |= {name: row.fault_class for name, row in self.rows.items()}

    def problems(self, pairs: Sequence[tuple[str, str]], only_too_kind: bool = False) -> Iterator[str]:
        for trial in dict.fromkeys((self._bare, self._covered)):
            # Under a NOT, a set that acts with every condition present may hold a smaller one that acts with fewer.
            for present in dict.fromkeys(
                [(), self._conditions, tuple(self._not_faults)] if trial.is_monotone else [()]
            ):
                yield from self._too_kind(trial, pairs, present)
        if not only_too_kind:
            yield from self._too_harsh()
        if not self._covered.causes([()], self._conditions)[0]:
            yield from self._wrong_shares()

    def _too_kind(self, trial: _Trial, pairs: Sequence[tuple[str, str]], present: Collection[str]) -> Iterator[str]:
        if trial.causes([()], present)[0]:
            return
        faults = [name for name in trial.events if name not in self._not_faults]
        alone = dict(zip(faults, trial.causes(list(zip(faults)), present), strict=True))
        for name in faults:
            if alone[name] and (stated := self._classes.get(name, "safe")) not in _ALONE:
                yield f"{name} causes the hazard alone, but its class is {stated}"
        doubted = [
            pair
            for pair in pairs
            if all(alone.get(name) is False for name in pair) and any(self._is_safe(name) for name in pair)
        ]
        for pair, holds in zip(doubted, trial.causes(doubted, present), strict=True):
            if holds:
                yield f"{' and '.join(pair)} cause the hazard together, but one of them is classed as safe"

    def _is_safe(self, name: str) -> bool:
        return self._classes.get(name, "safe") == "safe"

    def _too_harsh(self) -> Iterator[str]:
        """A fault that counts needs a set of so few faults to show for it, with the mechanisms or without."""
        shown = set()
        for trial, form in ((self._covered, self._workings.covered), (self._bare, self._workings.bare)):
            assert form
            sets = {
                e.name: [member.name for member in form.cut_set(e)] for e, count in form.faults.items() if count <= 2
            }
            for (name, names), holds in zip(sets.items(), trial.causes(list(sets.values())), strict=True):
                faults = sum(member not in self._not_faults for member in names)
                if holds and faults <= (1 if self._classes.get(name) in _ALONE else 2):
                    shown.add(name)
        if (leaky := self._workings.leaky) not in (None, self._workings.covered, self._workings.bare):
            assert leaky  # it is the tree at a coverage that the model does not have
            shown.update(event.name for event, count in leaky.faults.items() if count <= 2)
        for name, stated in self._classes.items():
            if stated != "safe" and name not in shown:
                yield f"{name} is classed as {stated}, but no set of so few faults was seen to cause the hazard"

    def _wrong_shares(self) -> Iterator[str]:
        """A fault that is alone escapes when each mechanism that it needs to slip past misses it."""
        misses = {
            dotted(path): {uncovered_name(path, name, len(guards) > 1): 1 - entry.dc_single for name, entry in guards}
            for path, guards in self._claims.items()
        }
        rows: dict[str, Row] = {name: row for name, row in self.rows.items() if row.fault_class in _ALONE}
        cases = [(name, caught) for name in rows for caught in ("", *misses.get(name, ()))]
        sets = [[name, *(miss for miss in misses.get(name, ()) if miss != caught)] for name, caught in cases]
        holds = dict(zip(cases, self._covered.causes(sets, self._conditions), strict=True))
        for name, row in rows.items():
            needed = [share for miss, share in misses.get(name, {}).items() if not holds[name, miss]]
            escapes = math.prod(needed) if holds[name, ""] else 0.0
            if row.escapes < escapes * (1 - 1e-9):
                yield f"{escapes:.4%} of {name} causes the hazard alone, but the FMEDA counts {row.escapes:.4%}"
