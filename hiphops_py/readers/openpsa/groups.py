"""Common-cause groups, expanded into one event for each set of members that can fail together (NUREG/CR-5485)."""

from collections.abc import Sequence
from itertools import combinations
from math import comb

from ...diagnostics import Code, limits
from ...model.formulas import Apply, Term
from ...model.names import Path
from ...model.system import CommonCause, Law, Located
from ..markup import Element
from .expressions import Expressions
from .scopes import Definition, Scopes

_FIRST_LEVEL = {"beta-factor": 0, "MGL": 2, "alpha-factor": 1, "phi-factor": 1}


def _apply(function: str, *arguments: Term) -> Term:
    return Apply(function, arguments)


def expand_group(
    scopes: Scopes, group: Element, members: Sequence[Definition], parameters: dict[str, Term]
) -> tuple[dict[Path, Law], dict[str, CommonCause]]:
    """Each member's law for failing alone, and the common causes. The group's figures become parameters, so
    that one sample of an uncertain figure serves all its events."""
    name, model = group.get("name", ""), group.get("model", "")
    if model not in _FIRST_LEVEL or len(members) < 2:
        problem = f"the CCF model `{model}` is not supported" if len(members) > 1 else "a CCF group needs two members"
        scopes.error(Code.UNSUPPORTED, problem, group)
        return {}, {}
    expressions = Expressions(scopes, members[0].scope)
    elements = [*group.iterfind("factor"), *group.iterfind("factors/factor")]
    elements.sort(key=lambda factor: factor.get("level", "").zfill(9))
    first, size = _FIRST_LEVEL[model] or len(members), len(members)
    expected = [str(level) for level in range(first, size + 1)][: len(elements)]
    if (
        not elements
        or len(expected) < len(elements)
        or any(factor.get("level", level) != level for factor, level in zip(elements, expected, strict=True))
    ):
        scopes.error(Code.BAD_VALUE, f"the factors of `{name}` must run from level {first} to at most {size}", group)
        return {}, {}
    total = f"{name} (total)"
    parameters[total] = expressions.only_term(group.find("distribution"), group)
    factors = {
        f"{name} (factor {level})": expressions.only_term(e, e) for level, e in zip(expected, elements, strict=True)
    }
    parameters |= factors
    shares = _shares(model, list(factors), size)
    if sum(comb(size, level) for level in shares) > limits.COMMON_CAUSE_EVENTS:
        scopes.error(Code.INPUT_LIMIT, f"`{name}` expands to more than {limits.COMMON_CAUSE_EVENTS:,} events", group)
        return {}, {}
    laws = {level: Law(formula=_apply("mul", share, total)) for level, share in shares.items()}
    causes = {
        f"{name}[{' '.join(member.path[-1] for member in some)}]": CommonCause(
            law, tuple(Located(member.path) for member in some), span=scopes.markup.span(group)
        )
        for level, law in laws.items()
        for some in (combinations(members, level) if level > 1 else ())
    }
    return {member.path: laws[1] for member in members}, causes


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
