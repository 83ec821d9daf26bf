"""Searches for a cheap plan. The search is seeded and is limited by work, so it ends alike on every machine."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..graph import FALSE, TRUE
from ..network import Network
from .factors import hub_graph, product_of, without_votes
from .ordering import Order, Search
from .plan import BYTES_PER_NUMBER, WRITE_COST, Plan
from .sharing import with_shared_parts
from .tables import Table, multiply, outcomes, table_of

_CHEAP = 2**32  # a plan that costs less is done before it could be improved
_COST_PER_SEARCH_WORK = 2**14  # so that the search takes a fraction of the time that its result will
_FIRST_ORDERS, _MOST_ORDERS = 4, 300
_LUCK = 2**5  # how much cheaper than the first orders a later one may turn out
_COST_PER_CANDIDATE = 2**36
_MOST_CANDIDATES = 9
_ORDERS_PER_CANDIDATE = 8
_TABLES_AT_ONCE = 4  # of the largest size
_WIDEST = 27  # numpy may allow no more than 32 axes, and larger tables gain little
_SMALL = 3  # variables


@dataclass(frozen=True)
class Limits:
    """`cost` is as in `Plan.cost`. `progress` is called now and then during the search."""

    cost: float
    memory_bytes: int
    progress: Callable[[], None] = lambda: None


def plan_for(network: Network, chances: Sequence[float], limits: Limits, seed: int = 0) -> Plan | None:
    """A plan for the probability of the network's root, or None if none is found within the limits."""
    network = with_shared_parts(without_votes(network))
    if network.roots[0] in (FALSE, TRUE):
        return Plan([Table((), np.array(float(network.roots[0])))], [])
    orders = _promising_orders(network, limits, seed)
    if not orders:
        return None
    plans = [_plan_of(network, orders[0], chances)]
    if plans[0].cost > _CHEAP or plans[0].memory_bytes > limits.memory_bytes:
        candidates = min(int(min(plans[0].cost, limits.cost) // _COST_PER_CANDIDATE), _MOST_CANDIDATES)
        orders = sorted(orders[: _ORDERS_PER_CANDIDATE * candidates + 1], key=partial(_multiplications, network))
        plans += _improved([_plan_of(network, order, chances) for order in orders[: candidates or 1]], limits, seed)
    possible = [plan for plan in plans if plan.cost <= limits.cost and plan.memory_bytes <= limits.memory_bytes]
    return min(possible, key=lambda plan: plan.cost, default=None)


def _promising_orders(network: Network, limits: Limits, seed: int) -> list[Order]:
    """Cheapest first. Where the first few are far too costly, the search ends at once."""
    search = Search(hub_graph(network), seed)
    orders: list[Order] = []
    for tried in range(1, _MOST_ORDERS + 1):
        limits.progress()
        if order := search.attempt(min([limits.cost, *(order.cost for order in orders)]) * _LUCK):
            orders.append(order)
        at_stake = min([limits.cost, *(order.cost * WRITE_COST for order in orders)])
        if search.work * _COST_PER_SEARCH_WORK > at_stake or (tried >= _FIRST_ORDERS and not orders):
            break
    return sorted(order for order in orders if order.cost * 4 <= limits.cost)  # splitting the gates costs that or more


def _multiplications(network: Network, order: Order) -> int:
    """What an order takes once the gates are split, which its cost on the hub graph foretells only roughly."""
    product = product_of(network, order.nodes)
    return sum(1 << involved for involved, _ in outcomes([f.variables for f in product.factors], product.steps))


def _plan_of(network: Network, order: Order, chances: Sequence[float]) -> Plan:
    """The steps that make no table larger are done here, once for all slices."""
    product = product_of(network, order.nodes)
    inputs = [factor.variables for factor in product.factors]
    tables = {number: table_of(factor, chances) for number, factor in enumerate(product.factors)}
    put_off = {}
    for made, (step, (_, kept)) in enumerate(
        zip(product.steps, outcomes(inputs, product.steps), strict=True), len(inputs)
    ):
        is_ready = all(number in tables for number in step)
        if is_ready and len(kept) <= max(_SMALL, *(len(tables[number].variables) for number in step)):
            tables[made] = multiply([tables.pop(number) for number in step], kept)
        else:
            put_off[made] = step
    place = {number: place for place, number in enumerate([*tables, *put_off])}
    return Plan(list(tables.values()), [(place[left], place[right]) for left, right in put_off.values()])


def _improved(plans: list[Plan], limits: Limits, seed: int) -> list[Plan]:
    """cotengra reorders the costliest steps of each plan, and slices the best third until they fit in memory."""
    from cotengra import ContractionTree

    width = min((limits.memory_bytes // (_TABLES_AT_ONCE * BYTES_PER_NUMBER)).bit_length() - 1, _WIDEST)
    if width < _SMALL or len(plans[0].steps) < 2:
        return plans
    goal = f"combo-{WRITE_COST}"
    trees: list[tuple[Any, Plan]] = []
    for plan in plans:
        limits.progress()
        inputs = [table.variables for table in plan.tables]
        sizes = {variable: 2 for variables in inputs for variable in variables}
        tree = ContractionTree.from_path(inputs, (), sizes, ssa_path=plan.steps)
        trees.append((tree.subtree_reconfigure_(maxiter=100, minimize=goal, seed=seed), plan))
    trees.sort(key=lambda pair: pair[0].combo_cost(WRITE_COST))
    improved = []
    for tree, plan in trees[: len(trees) // 3 + 1]:
        while tree.max_size() > 1 << width and tree.combo_cost(WRITE_COST) <= 2 * limits.cost:
            limits.progress()
            tree.slice_(target_slices=2, minimize=goal, seed=seed)
            tree.subtree_reconfigure_(maxiter=30, minimize=goal, seed=seed)
        improved.append(Plan(plan.tables, list(tree.get_ssa_path()), tuple(tree.sliced_inds)))
    return improved
