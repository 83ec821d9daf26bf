"""Common-cause groups, expanded into one event for each set of members that can fail together (NUREG/CR-5485)."""

from collections.abc import Sequence
from itertools import combinations
from math import comb, isclose

from ...diagnostics import Code, limits
from ...model.formulas import Apply, Term
from ...model.names import Path, dotted
from ...model.system import CommonCause, Law, Located
from ..markup import Element
from .expressions import Expressions
from .laws import mean_of, share_of_law
from .scopes import Definition, Scopes

_FIRST_LEVEL = {"beta-factor": 0, "MGL": 2, "alpha-factor": 1, "phi-factor": 1}
_ROUNDING = 1e-4  # published factors have few digits


def _apply(function: str, *arguments: Term) -> Term:
    return Apply(function, arguments)


def expand_group(
    scopes: Scopes, definition: Definition, members: Sequence[Definition], parameters: dict[str, Term], hours: float
) -> tuple[dict[Path, Law], dict[str, CommonCause]]:
    """Each member's law for failing alone, and the common causes. The group's figures become parameters, so
    that one sample of an uncertain figure serves all its events."""
    group = definition.element
    name, model = _group_name(scopes, definition), group.get("model", "").strip()
    if len(members) < 2:
        scopes.error(Code.UNSUPPORTED, "a CCF group needs two members", group)
        return {}, {}
    if model not in _FIRST_LEVEL:
        scopes.gap(group, f"the CCF model `{model}`", tuple(member.path for member in members))
        return {}, {}
    expressions = Expressions(scopes, members[0].scope)
    first, size = _FIRST_LEVEL[model] or len(members), len(members)
    by_level = _factors_by_level(group, first)
    if not by_level or list(by_level) != list(range(first, size + 1))[: len(by_level)]:
        scopes.error(Code.BAD_VALUE, f"the factors of `{name}` must run from level {first} to at most {size}", group)
        return {}, {}
    if (last := max(by_level)) < size:
        scopes.warn(f"`{name}` has no factor above level {last}, so its {size} members never all fail together", group)
    total = f"{name} (total)"
    parameters[total] = expressions.only_term(group.find("distribution"), group)
    factors = {f"{name} (factor {level})": expressions.only_term(factor, factor) for level, factor in by_level.items()}
    parameters |= factors
    _check_figures(scopes, group, model, {figure: mean_of(figure, parameters, hours) for figure in [total, *factors]})
    shares = _shares(model, list(factors), size)
    if sum(comb(size, level) for level in shares) > limits.COMMON_CAUSE_EVENTS:
        scopes.error(Code.INPUT_LIMIT, f"`{name}` expands to more than {limits.COMMON_CAUSE_EVENTS:,} events", group)
        return {}, {}
    laws = {level: share_of_law(share, total, parameters) for level, share in shares.items()}
    causes = {
        f"{name}[{' '.join(member.path[-1] for member in some)}]": CommonCause(
            law, tuple(Located(member.path) for member in some), span=scopes.markup.span(group)
        )
        for level, law in laws.items()
        for some in (combinations(members, level) if level > 1 else ())
    }
    return {member.path: laws[1] for member in members}, causes


def _group_name(scopes: Scopes, group: Definition) -> str:
    """Its own name, or its path where another group has that name too."""
    namesakes = sum(other.path[-1] == group.path[-1] for other, _ in scopes.groups)
    return dotted(group.path) if namesakes > 1 else group.path[-1]


def _factors_by_level(group: Element, first: int) -> dict[int, Element]:
    """In order; one with no level follows the one before it. Empty if a level is repeated or is no number."""
    by_level: dict[int, Element] = {}
    level = first - 1
    for factor in group.iter("factor"):
        stated = factor.get("level", str(level + 1)).strip()
        if not stated.isdecimal() or len(stated) > 9 or (level := int(stated)) in by_level:
            return {}
        by_level[level] = factor
    return dict(sorted(by_level.items()))


def _check_figures(scopes: Scopes, group: Element, model: str, figures: dict[str, float | None]) -> None:
    """`figures` holds the mean of the distribution, then those of the factors."""
    means = {name: mean for name, mean in figures.items() if mean is not None}
    if len(means) < len(figures):
        return
    for position, (name, mean) in enumerate(means.items()):
        may_be_a_count = model == "alpha-factor" and position > 0  # only their proportions matter
        if mean < 0 or (mean > 1 and not may_be_a_count):
            scopes.error(Code.BAD_VALUE, f"`{name}` is {mean:g}, outside 0 to 1", group)
    factor_sum = sum(list(means.values())[1:])
    if model in ("alpha-factor", "phi-factor") and not isclose(factor_sum, 1, abs_tol=_ROUNDING):
        reading = "scaled to do so" if model == "alpha-factor" else "taken as written"
        scopes.warn(f"the {model}s sum to {factor_sum:g} and should sum to 1; they are {reading}", group)


def _shares(model: str, factors: Sequence[Term], size: int) -> dict[int, Term]:
    """For each number of members, the share of one member's total that one such set of members gets."""
    if model == "beta-factor":
        return {1: _apply("sub", 1.0, factors[0]), size: factors[0]}
    if model == "phi-factor":
        return dict(enumerate(factors, 1))
    if model == "MGL":
        chain = [*factors, 0.0]
        return {
            level: _apply(
                "mul", 1 / comb(size - 1, level - 1), *chain[: level - 1], _apply("sub", 1.0, chain[level - 1])
            )
            for level in range(1, len(chain) + 1)
        }
    weighted = _apply("add", *(_apply("mul", float(level), alpha) for level, alpha in enumerate(factors, 1)))
    return {  # non-staggered testing, the higher of the two usual estimates
        level: _apply("div", _apply("mul", level / comb(size - 1, level - 1), alpha), weighted)
        for level, alpha in enumerate(factors, 1)
    }
