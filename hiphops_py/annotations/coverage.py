"""After the last file: `covers` and `covered_by` become each mechanism's entries.

For one mechanism and fault, a later claim takes the place of an earlier one for every hazard that it speaks of. Claims of
equal standing all stay, and synthesis chooses among them.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..diagnostics import Code, Report, suggest
from ..model.names import Path, dotted
from ..model.system import CommonCause, Component, Coverage, Located, Mechanism, Model
from .addresses import Addresses, is_pattern, matching
from .merge import merged, revisions
from .statements import Annotations, Entry, Whole

FIGURES = ("dc_single", "dc_latent")
_DEFAULT_KEYS = (*FIGURES, "hazards", "interval")


class Ranked(NamedTuple):
    """A claim and its standing. Within a `file`, `order` ranks the claims of one `side`: `covers` or `covered_by`."""

    mechanism: str
    coverage: Coverage
    file: int
    side: str
    order: int

    def outranks(self, other: "Ranked") -> bool:
        if self.file != other.file:
            return self.file > other.file
        return self.side == other.side and self.order > other.order


class _Unlowered(NamedTuple):
    mechanisms: Mapping[str, Mechanism]
    common_causes: Mapping[str, CommonCause]
    files: Sequence[Annotations]


@dataclass
class _Draft:
    """A mechanism so far. `defaults` are for the keys that a claim leaves out, each with the file that said it."""

    mechanism: Mechanism
    type: str | None = None
    defaults: dict[str, tuple[Whole, int]] = field(default_factory=dict)

    def add(self, entry: Entry, file: int) -> None:
        stated = [own for own in entry.statements if isinstance(own, Whole)]
        self.defaults |= {own.key: (own, file) for own in stated if own.key in _DEFAULT_KEYS}
        self.mechanism = merged(self.mechanism, [own for own in stated if own.key not in _DEFAULT_KEYS])


def claims_of(part: Component, path: Path) -> Iterator[Ranked]:
    """The `covered_by` of a part and of its types, in the order in which they were merged."""
    for order, revision in enumerate(reversed(list(revisions(part)))):
        for mechanism, coverage in revision.entry.claims:
            event = Located((*path, *coverage.event.path), coverage.event.span)
            yield Ranked(mechanism, replace(coverage, event=event), revision.file, "covered_by", order)


def claims_within(top: Component, path: Path = ()) -> list[Ranked]:
    return [claim for own, part in top.walk(path) for claim in claims_of(part, own)]


def imported_mechanisms(model: Model) -> Mapping[str, Mechanism]:
    """Those that an importer made, before any annotation."""
    return model.unlowered.mechanisms if isinstance(model.unlowered, _Unlowered) else model.mechanisms


def redesigned(model: Model, root: Component, imported: Mapping[str, Mechanism]) -> Model:
    """The model with other parts, such as alternatives. The `covered_by` of a part comes and goes with it."""
    model, unlowered = replace(model, root=root, mechanisms=imported), model.unlowered
    if not isinstance(unlowered, _Unlowered):
        return model
    report = Report(model.diagnostics)
    model = replace(model, common_causes=unlowered.common_causes)
    return replace(lowered_mechanisms(model, unlowered.files, claims_within(root), report), diagnostics=tuple(report))


def lowered_mechanisms(model: Model, files: Sequence[Annotations], covered_by: list[Ranked], report: Report) -> Model:
    """The model with its mechanisms, and with each wildcard among their faults, or a common cause's, spelt out."""
    faults = _Faults(model, report)
    drafts = _drafts(model, files, report)
    by_fault: defaultdict[Path, list[Ranked]] = defaultdict(list)
    for claim in [*_covers(model, files), *covered_by]:
        for event in faults.find(claim.coverage.event):
            by_fault[event.path].append(claim._replace(coverage=replace(claim.coverage, event=event)))
    for claims in by_fault.values():
        for claim in claims:
            if claim.mechanism and not _is_zero(claim.coverage):
                drafts.setdefault(claim.mechanism, _Draft(Mechanism(span=claim.coverage.event.span)))
    covers: defaultdict[str, list[Coverage]] = defaultdict(list)
    for claims in by_fault.values():
        for claim in _standing(claims, drafts, report):
            covers[claim.mechanism].append(claim.coverage)
    mechanisms = {name: replace(draft.mechanism, covers=tuple(covers[name])) for name, draft in drafts.items()}
    causes = {
        name: replace(cause, causes=faults.find_all(cause.causes), members=faults.find_all(cause.members))
        for name, cause in model.common_causes.items()
    }
    unlowered = _Unlowered(model.mechanisms, model.common_causes, files)
    return replace(model, mechanisms=mechanisms, common_causes=causes, unlowered=unlowered)


def _drafts(model: Model, files: Sequence[Annotations], report: Report) -> dict[str, _Draft]:
    """In each file, what is said of a mechanism's type counts first, and then its own entry."""
    drafts = {name: _Draft(mechanism) for name, mechanism in model.mechanisms.items()}
    types: dict[str, list[Entry]] = {}
    for number, file in enumerate(files):
        for kind, entry in file.mechanism_types.items():
            types.setdefault(kind, []).append(entry)
            for draft in drafts.values():
                if draft.type == kind:
                    draft.add(entry, number)
        for name, entry in file.mechanisms.items():
            draft = drafts.setdefault(name, _Draft(Mechanism(span=entry.span)))
            if entry.type and entry.type_name != draft.type:
                [draft.type], span = entry.type
                if draft.type not in types:
                    message = f"there is no type of mechanism `{draft.type}`"
                    report.add(Code.UNKNOWN_TYPE, message, span, suggest(draft.type, types))
                for inherited in types.get(draft.type, ()):
                    draft.add(inherited, number)
            draft.add(entry, number)
    return drafts


def _covers(model: Model, files: Sequence[Annotations]) -> Iterator[Ranked]:
    """What an importer found, and what the files list under their mechanisms. A path counts before a wildcard."""
    for name, mechanism in model.mechanisms.items():
        for coverage in mechanism.covers:
            places = dict.fromkeys(FIGURES, coverage.event.span)
            yield Ranked(name, replace(coverage, places=places), 0, "covers", 1)
    for number, file in enumerate(files):
        for name, entry in file.mechanisms.items():
            for _, coverage in entry.claims:
                yield Ranked(name, coverage, number, "covers", int(not any(map(is_pattern, coverage.event.path))))


def _is_zero(coverage: Coverage) -> bool:
    """Whether it says 0 and no more. A coverage with no figure at all says nothing."""
    return any(key in coverage.places for key in FIGURES) and not (coverage.dc_single or coverage.dc_latent)


def _standing(claims: list[Ranked], drafts: dict[str, _Draft], report: Report) -> list[Ranked]:
    """What is left of the claims on one fault, each with its mechanism's defaults."""
    standing: list[Ranked] = []
    caps = []
    for claim in sorted(claims, key=lambda claim: (claim.file, claim.order)):
        if (
            claim.mechanism not in drafts
        ):  # a figure for no mechanism in particular, or a zero for one that is not there
            caps.append(claim)
            continue
        draft = drafts[claim.mechanism]
        rivals = [own for own in standing if own.mechanism == claim.mechanism and claim.outranks(own)]
        is_blank = claim.coverage.places.keys().isdisjoint((*FIGURES, "hazards"))
        if rivals and is_blank and all(file < claim.file for _, file in draft.defaults.values()):
            standing = [_amended(own, claim.coverage) if own in rivals else own for own in standing]
            continue
        coverage = _with_defaults(claim.coverage, draft)
        for rival in rivals:
            rest = _outside(rival.coverage, coverage)
            if rest is not rival.coverage:
                standing[:] = [own for own in standing if own is not rival]
                standing += [rival._replace(coverage=rest)] if rest else []
                if rival.coverage.places != coverage.places:
                    coverage = replace(
                        coverage, overrode=(*coverage.overrode, rival.coverage, *rival.coverage.overrode)
                    )
        standing.append(claim._replace(coverage=coverage))
    for cap in caps:
        standing = [piece for claim in standing for piece in _capped(claim, cap)]
    for claim in standing:
        _warn_of_unreached_default(claim, drafts[claim.mechanism], report)
    return standing


def _amended(claim: Ranked, more: Coverage) -> Ranked:
    """A claim with no figure only adds to the earlier one, as a `rationale` does."""
    added = [Whole(key, getattr(more, key), span) for key, span in more.places.items()]
    places = Whole("places", {**claim.coverage.places, **more.places}, None)
    return claim._replace(coverage=merged(claim.coverage, [*added, places]))


def _with_defaults(coverage: Coverage, draft: _Draft) -> Coverage:
    defaults = [own for key, (own, _) in draft.defaults.items() if key not in coverage.places]
    places = {**coverage.places, **{own.key: own.span for own in defaults}}
    return merged(coverage, [*defaults, Whole("places", places, None)])


def _hazards(coverage: Coverage) -> set[Path] | None:
    """None if it holds for all."""
    return {name.path for name in coverage.hazards} if isinstance(coverage.hazards, tuple) else None


def _outside(earlier: Coverage, later: Coverage) -> Coverage | None:
    """An earlier entry for just those hazards that a later one does not speak of.

    A general entry stays whole beside one that names hazards, since synthesis prefers the latter.
    """
    spoken_of = _hazards(later)
    if spoken_of is None:
        return None
    if not isinstance(earlier.hazards, tuple) or spoken_of.isdisjoint(name.path for name in earlier.hazards):
        return earlier
    rest = tuple(name for name in earlier.hazards if name.path not in spoken_of)
    return replace(earlier, hazards=rest) if rest else None


def _capped(claim: Ranked, cap: Ranked) -> Iterator[Ranked]:
    """The claim with no figure above the cap's for the hazards that the cap speaks of, and as it was for the others."""
    coverage, limit = claim.coverage, cap.coverage
    rest, named = _outside(coverage, limit), _hazards(limit)
    is_narrower = named is not None and _hazards(coverage) is None
    applies = not claim.outranks(cap) if is_narrower else cap.outranks(claim) and rest is not coverage
    lower = [key for key in FIGURES if key in limit.places and getattr(limit, key) < getattr(coverage, key)]
    if not (applies and lower):
        yield claim
        return
    hazards = limit.hazards if is_narrower else coverage.hazards
    if named is not None and isinstance(hazards, tuple):
        hazards = tuple(name for name in hazards if name.path in named)
    places = {**coverage.places, **{key: limit.places[key] for key in lower}}
    capped = merged(coverage, [Whole(key, getattr(limit, key), None) for key in lower])
    yield claim._replace(coverage=replace(capped, hazards=hazards, places=places, overrode=(coverage,)))
    if rest:
        yield claim._replace(coverage=rest)


def _warn_of_unreached_default(claim: Ranked, draft: _Draft, report: Report) -> None:
    """A mechanism's figure is only a default, so a later file that lowers it may lower less than its author thinks."""
    for key in FIGURES:
        default, file = draft.defaults.get(key, (None, 0))
        if default and file > claim.file and default.value < (own := getattr(claim.coverage, key)):
            fault = dotted(claim.coverage.event.path)
            message = f"`{fault}` keeps its own {key} of {own * 100:g}%, above this one of `{claim.mechanism}`"
            report.add(Code.DOUBTFUL_OVERRIDE, message, default.span, "list the fault under `covers` here too")
    scope, file = draft.defaults.get("hazards", (None, 0))
    if scope and file > claim.file and _outside(claim.coverage, replace(claim.coverage, hazards=scope.value)):
        message = f"`{dotted(claim.coverage.event.path)}` keeps its own `hazards`, beyond these of `{claim.mechanism}`"
        report.add(Code.DOUBTFUL_OVERRIDE, message, scope.span, "give the fault a coverage of 0 for the others")


class _Faults:
    """Finds the events that a path means. A path with no wildcard that leads nowhere is left for synthesis to explain."""

    def __init__(self, model: Model, report: Report) -> None:
        self._model, self._report, self._addresses = model, report, Addresses(model.root)

    def find_all(self, references: tuple[Located, ...]) -> tuple[Located, ...]:
        return tuple(event for reference in references for event in self.find(reference))

    def find(self, reference: Located) -> list[Located]:
        *steps, name = reference.path
        found = []
        for owner in self._addresses.follow(tuple(steps)) if steps else [()]:
            part = self._model.root.at(owner)
            if name in part.failure_modes or (not owner and name in self._model.common_causes):
                found.append((*owner, name))
            elif is_pattern(name):
                found += [(*owner, mode) for mode in matching(part.failure_modes, name)]
        if not found and any(map(is_pattern, reference.path)):
            message = f"no failure mode matches `{dotted(reference.path)}`"
            self._report.add(Code.UNKNOWN_EVENT, message, reference.span)
            return []
        return [Located(path, reference.span) for path in found] or [reference]
