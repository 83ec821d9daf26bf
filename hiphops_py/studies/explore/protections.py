"""The protections that a model offers, and the model with some of them built in."""

from collections.abc import Container, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...diagnostics import Code, Report
from ...model.expressions import NEVER, Logic
from ...model.names import Path, dotted
from ...model.system import NOTHING, Coverage, Located, Mechanism, Model


class Option(NamedTuple):
    name: str
    overhead: float
    dc_single: float
    dc_latent: float


NO_PROTECTION = Option("", 0.0, 0.0, 0.0)


class Offer(NamedTuple):
    """A component's options, the first of which is none. They cover its `modes`, which include those of its parts."""

    path: Path
    options: list[Option]
    modes: list[Path]


def offers_of(model: Model) -> list[Offer]:
    """What each component with `protections` offers.

    Duplication counts as full coverage of both kinds: no rate is left in any metric, and Σλ is unchanged.
    """
    report, offers = Report(), []
    for path, part in sorted(model.root.walk(), key=lambda pair: pair[0]):
        if not part.protections:
            continue
        if part.size is None:
            report.add(Code.MISSING, f"`{dotted(path)}` has protections and no `size`", part.span)
        if inner := [inner_path for inner_path, other in part.walk(path) if other.protections and inner_path != path]:
            report.add(
                Code.BAD_VALUE, f"both `{dotted(path)}` and its part `{dotted(inner[0])}` have protections", part.span
            )
        options = [
            Option(
                name,
                (part.size or 0) * protection.overhead,
                *((1.0, 1.0) if protection.duplicate else (protection.dc_single, protection.dc_latent)),
            )
            for name, protection in sorted(part.protections.items())
        ]
        modes = [(*inner_path, mode) for inner_path, other in part.walk(path) for mode in other.failure_modes]
        offers.append(Offer(path, [NO_PROTECTION, *options], modes))
    report.raise_errors()
    return offers


def protected(model: Model, offers: Sequence[Offer], picks: Sequence[int], related: Container[str]) -> Model:
    """The model in which each pick is a mechanism that never fails.

    The parts in `related` stay in Σλ if it hides them entirely.
    """
    mechanisms = dict(model.mechanisms)
    changes: dict[Path, dict[str, object]] = {}
    for offer, pick in zip(offers, picks, strict=True):
        if pick:
            option = offer.options[pick]
            name = f"{option.name} on {dotted(offer.path)}"
            while name in mechanisms:
                name += "'"
            covers = tuple(
                Coverage(Located(mode), option.dc_single, option.dc_latent, hazards="all") for mode in offer.modes
            )
            mechanisms[name] = Mechanism(
                covers, Logic(NEVER), f"Chosen protection, with an overhead of {option.overhead:.6g}"
            )
            hidden = {mode[:-1] for mode in offer.modes if option.dc_single == 1 and dotted(mode[:-1]) in related}
            changes |= {path: {"safety_related": True} for path in hidden}
            changes.setdefault(offer.path, {})["protections"] = NOTHING
    return replace(model, root=model.root.changed(changes), mechanisms=mechanisms)
