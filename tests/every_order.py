"""Seeded random temporal models, and their results by trying every order of their events.

It imports nothing of the product. A model is a small structure of its own, which `document` writes out. An expression is a
name, or a tuple of an operator and its operands. Every name has a time: 0 for the start, then 1, 2, ... or NEVER.
"""

import math
import random
from dataclasses import dataclass, field
from itertools import combinations, product

NEVER = math.inf
TERMS = 64  # of a Taylor series in t. The rates sum to less than 12, and t is at most 1.
ORDERED = ("PAND", "POR", "SAND", "PAND=", "POR=")  # with "=", a tie counts


@dataclass
class Mode:
    rate: float | None = None
    probability: float | None = None
    dormancy: float | None = None
    after: str | None = None
    unless: str | None = None
    causes: list = field(default_factory=list)  # the common causes and dependencies that bring it about
    cover: tuple | None = None  # a mechanism, and its coverage


@dataclass
class Part:
    """`rule` is its `Omission-out`, over its own names and `supply`, the earlier part that feeds it."""

    modes: list
    dormancy: float | None
    supply: str | None
    rule: object = None
    group: list | None = None  # the units of its own standby group


class RandomModel:
    """Each name is defined by earlier ones, so nothing runs in a circle but the clocks."""

    def __init__(self, seed, most_events=5):
        self.random = rng = random.Random(seed)
        self.modes, self.parts, self.gates, self.groups = {}, {}, {}, {}
        self.common, self.dependencies, self.mechanisms = {}, {}, {}
        self.names, self.coins = [], {}
        if seed % 10 == 9:
            self.add_twins()
        else:
            self.add_anything(rng.randint(3, most_events))

    def add_twins(self):
        """Branches that are built alike, round what they may share. They differ only where they run out of coins."""
        rng, tops = self.random, []
        copies, size, sharing = rng.choice([(2, 2, 0), (2, 2, 1), (2, 2, 1), (3, 1, 2), (3, 1, 1)])
        shared = [self.add_mode(f"e{number}") for number in range(sharing)]
        state = rng.getstate()
        for _ in range(copies):
            rng.setstate(state)
            own = [f"e{len(self.modes) + number}" for number in range(size)]
            self.names = list(shared)
            self.names += [self.add_mode(name) for name in own]
            self.names.reverse()
            for _ in range(rng.choice([0, 1, 1, 2])):
                self.add_group()
            self.add_clocks(own)
            tops.append(self.names[-1] if rng.random() < 0.5 else self.below(2))
        self.hazard = rng.choice(["AND", "OR", "VOTE"][:copies]), *tops
        if rng.random() < 0.7:
            self.names = shared or [self.add_mode("last")]
            self.hazard = rng.choice(ORDERED), *rng.sample([self.hazard, self.names[0]], 2)

    def add_anything(self, events):
        rng = self.random
        if rng.random() < 0.15:
            self.common["shock"], events = rng.choice([0.2, 0.5]), events - 1
        style = rng.choice(["gates", "spares", "parts", "all"])
        while (left := events - sum(mode.rate is not None for mode in self.modes.values())) > 0:
            if style == "parts" or (style == "all" and rng.random() < 0.4):
                self.add_part(min(left, rng.choice([1, 1, 2, 3])))
            else:
                self.names.append(self.add_mode(f"e{len(self.modes)}"))
            if len(self.names) > 1 and rng.random() < 0.3:
                self.add_gate()
            if len(self.names) > 1 and style != "gates" and rng.random() < 0.25:
                self.add_group()
        for _ in range(0 if style == "gates" else rng.randint(1, 3)):
            self.add_group()
        self.add_clocks(self.modes)
        self.hazard = self.above(rng.randint(0, 2))

    def add_mode(self, name):
        rng, mode = self.random, Mode()
        if len(self.coins) < 2 and rng.random() < 0.12:
            mode.probability = self.coins[name] = rng.choice([0.1, 0.4])
        else:
            mode.rate, mode.dormancy = rng.choice([0.3, 0.7, 0.7, 1.1]), rng.choice([None, None, 0, 0.25, 1.5])
        if self.common and rng.random() < 0.5:
            mode.causes.append("shock")
        if self.names and len(self.coins) < 3 and rng.random() < 0.15:
            if not self.dependencies or rng.random() < 0.6:
                cause = f"d{len(self.dependencies)}"
                self.dependencies[cause] = self.below(rng.randint(0, 1))
                if rng.random() < 0.5:
                    self.coins[cause] = 0.3
            mode.causes.append(rng.choice(list(self.dependencies)))
        if mode.rate and len(self.coins) < 3 and rng.random() < 0.15:
            if not self.mechanisms or rng.random() < 0.5:
                self.mechanisms[f"m{len(self.mechanisms)}"] = self.below(rng.randint(0, 1)) if self.names else "FALSE"
            mode.cover = rng.choice(list(self.mechanisms)), rng.choice([0.6, 0.9, 1])
            if mode.cover[1] < 1:
                self.coins[f"uncovered({name})"] = 1 - mode.cover[1]
        self.modes[name] = mode
        return name

    def add_part(self, size):
        rng, name = self.random, f"p{len(self.parts)}"
        modes = [self.add_mode(f"{name}.f{number}") for number in range(size)]
        supply = rng.choice([None, *self.parts])
        part, own = Part(modes, rng.choice([None, 0, 0.5]), supply), modes
        if size > 1 and rng.random() < 0.4:
            part.group, own = modes[:2], [f"{name}.inner", *modes[2:]]
            self.groups[f"{name}.inner"] = modes[:2]
        part.rule = own[0]
        for other in [*own[1:], *([f"Omission-{supply}.out"] if supply else [])]:
            part.rule = rng.choice(["OR", "OR", "OR", "AND", "PAND=", "POR"]), part.rule, other
        self.parts[name] = part
        self.names.append(f"Omission-{name}.out")
        if rng.random() < 0.3:
            self.names.append(rng.choice(modes))

    def add_gate(self):
        name = f"g{len(self.gates)}"
        self.gates[name] = self.below(self.random.randint(1, 2))
        self.names.append(name)

    def add_group(self):
        """Of parts, or of modes, gates and groups. Spares are likely to be shared."""
        rng = self.random
        named = [name for name in self.names if not name.startswith("Omission") and "." not in name]
        pool = list(self.parts) if len(self.parts) > 1 and (len(named) < 2 or rng.random() < 0.6) else named
        if len(pool) > 1:
            name = f"s{len(self.groups)}"
            units = rng.sample(pool, min(rng.choice([2, 2, 3]), len(pool)))
            self.groups[name] = sorted(units, key=pool.index) if rng.random() < 0.6 else units
            self.names.append(name)

    def add_clocks(self, names):
        rng = self.random
        for name in names:
            mode = self.modes[name]
            others = [other for other in self.names if other != name and not other.startswith("Omission")]
            if mode.rate and others:
                mode.after = rng.choice(others) if rng.random() < 0.12 else None
                mode.unless = rng.choice(others) if rng.random() < 0.08 else None

    def below(self, depth):
        """An expression that has a time."""
        rng = self.random
        if depth == 0:
            name = rng.choice(self.names + self.names[-3:])
            return ("NOT", name) if name in self.coins and self.is_plain(name) and rng.random() < 0.3 else name
        operator = rng.choice(["AND", "OR", "OR", "VOTE", "PAND", "POR", *ORDERED])
        return operator, *(self.below(rng.randrange(depth)) for _ in range(3 if operator == "VOTE" else 2))

    def is_plain(self, name):
        return not self.modes[name].causes

    def above(self, depth):
        rng = self.random
        if depth == 0:
            groups = [name for name in self.groups if "." not in name]
            return rng.choice(groups) if groups and rng.random() < 0.6 else self.below(rng.randint(1, 3))
        operator = rng.choice(["AND", "AND", "OR", "OR", "VOTE", "XOR", "NOT"])
        size = {"VOTE": 3, "NOT": 1}.get(operator, 2)
        return operator, *(self.above(rng.randrange(depth)) for _ in range(size))

    def document(self):
        """The model in the native format, for `json.dumps`."""

        def mode_of(name):
            stated = {
                key: getattr(self.modes[name], key) for key in ("rate", "probability", "dormancy", "after", "unless")
            }
            return {key: value for key, value in stated.items() if value is not None}

        def part_of(name, part):
            rule = text_of(part.rule).replace(f"Omission-{part.supply}.out", "Omission-in").replace(f"{name}.", "")
            own = {"inputs": ["in"] if part.supply else [], "outputs": ["out"], "deviations": {"Omission-out": rule}}
            own["failure_modes"] = {mode.partition(".")[2]: mode_of(mode) for mode in part.modes}
            if part.group:
                own["standby"] = {"inner": {"units": [unit.partition(".")[2] for unit in part.group]}}
            return own if part.dormancy is None else own | {"dormancy": part.dormancy}

        def group_of(units):
            return {"units": units, "fails_when": "Omission-out"} if units[0] in self.parts else {"units": units}

        def targets(cause):
            return {"causes": [name for name, mode in self.modes.items() if cause in mode.causes]}

        def covers(mechanism):
            covered = {name: mode.cover for name, mode in self.modes.items() if mode.cover}
            return {name: {"dc_single": share} for name, (by, share) in covered.items() if by == mechanism}

        causes = {name: {"rate": rate, **targets(name)} for name, rate in self.common.items()}
        for name, trigger in self.dependencies.items():
            causes[name] = {"when": text_of(trigger), "probability": self.coins.get(name, 1), **targets(name)}
        return {
            "mission_time": 1,
            "failure_modes": {name: mode_of(name) for name in self.modes if "." not in name},
            "components": {name: part_of(name, part) for name, part in self.parts.items()},
            "connections": [f"{part.supply}.out -> {name}.in" for name, part in self.parts.items() if part.supply],
            "gates": {name: text_of(logic) for name, logic in self.gates.items()},
            "standby": {name: group_of(units) for name, units in self.groups.items() if "." not in name},
            "common_causes": causes,
            "mechanisms": {
                name: {"fails_when": text_of(logic), "covers": covers(name)} for name, logic in self.mechanisms.items()
            },
            "hazards": {"H": text_of(self.hazard)},
        }

    def owned_by(self, unit):
        """The modes and groups that sleep with a unit."""
        if unit in self.parts:
            part = self.parts[unit]
            return {*part.modes, f"{unit}.inner"}.difference(part.group or ())
        if unit in self.gates:
            return {owned for name in names_in(self.gates[unit]) for owned in self.owned_by(name)}
        return {unit}  # a deviation is a supply, and is no mode's name

    def dormancy(self, name):
        part = self.parts.get(name.partition(".")[0])
        return next(own for own in (self.modes[name].dormancy, part and part.dormancy, 1) if own is not None)


def names_in(expression):
    if isinstance(expression, str):
        return [expression]
    return [name for operand in expression[1:] for name in names_in(operand)]


def text_of(expression):
    if isinstance(expression, str):
        return expression
    operator, operands = expression[0], [f"({text_of(operand)})" for operand in expression[1:]]
    if operator == "VOTE":
        return f"ATLEAST(2, {', '.join(operands)})"
    if operator == "NOT":
        return f"NOT {operands[0]}"
    if operator.endswith("="):
        return f"{f' {operator[:-1]} '.join(operands)} OR {' SAND '.join(operands)}"
    return f" {operator} ".join(operands)


def gate_time(operator, times):
    """NOT and XOR only say whether they hold, with 0."""
    x, y = times[0], times[-1]
    match operator:
        case "OR" | "VOTE" | "AND":
            return sorted(times)[{"OR": 0, "VOTE": 1, "AND": -1}[operator]]
        case "NOT":
            return 0 if x == NEVER else NEVER
        case "XOR":
            return 0 if (x == NEVER) != (y == NEVER) else NEVER
    holds = x == y if operator == "SAND" else x <= y if operator.endswith("=") else x < y
    return (y if operator.startswith("PAND") else x) if holds else NEVER


class History:
    """What has happened once the `drawn` coins and then the events of `order` have occurred."""

    def __init__(self, model, owners, drawn, order=(), earlier=None):
        self.model, self.owners, self.drawn, self.order = model, owners, drawn, order
        self.occurred = dict.fromkeys(drawn, 0) | {event: rank for rank, event in enumerate(order, 1)}
        self.holds = dict(earlier.holds) if earlier else {}
        self.lost_at = dict(earlier.lost_at) if earlier else {}
        self.claimed = set(earlier.claimed) if earlier else set()
        self.awake = set(earlier.awake) if earlier else set()
        self.times = {}
        for group in model.groups:
            self.time(group)
        for _ in model.groups:
            self.awake |= {unit for group, unit in self.holds.items() if unit and self.is_awake(group)}

    def then(self, event):
        return History(self.model, self.owners, self.drawn, (*self.order, event), self)

    def is_awake(self, name):
        return name not in self.owners or bool(self.owners[name] & self.awake)

    def time(self, expression):
        if not isinstance(expression, str):
            return gate_time(expression[0], [self.time(operand) for operand in expression[1:]])
        if expression not in self.times:
            self.times[expression] = self.time_of_name(expression)
        return self.times[expression]

    def time_of_name(self, name):
        model, itself = self.model, self.occurred.get(name, NEVER)
        if name in model.groups:
            return self.time_of_group(name)
        if name in model.gates:
            return self.time(model.gates[name])
        if name.startswith("Omission-"):
            return self.time(model.parts[name.removeprefix("Omission-").removesuffix(".out")].rule)
        if name in model.dependencies:
            return max(self.time(model.dependencies[name]), itself if name in model.coins else 0)
        if name not in model.modes:
            return itself
        if cover := model.modes[name].cover:
            escapes = self.occurred.get(f"uncovered({name})", NEVER)
            itself = max(itself, min(escapes, self.time(model.mechanisms[cover[0]])))
        return min([itself, *map(self.time, model.modes[name].causes)])

    def time_of_group(self, group):
        def works(unit):
            return self.time(f"Omission-{unit}.out" if unit in self.model.parts else unit) == NEVER

        if group not in self.lost_at and not (self.holds.get(group) and works(self.holds[group])):
            free = [unit for unit in self.model.groups[group] if unit not in self.claimed and works(unit)]
            self.holds[group] = free[0] if free else None
            self.claimed.update(free[:1])
            if not free:
                self.lost_at[group] = len(self.order)
        return self.lost_at.get(group, NEVER)

    def has_triggered(self, name):
        """A mode starts or stops a clock whether or not a mechanism catches it."""
        return self.time(name) != NEVER or name in self.occurred

    def rates(self):
        """Of the events that can occur next."""
        rates = dict(self.model.common)
        for name, mode in self.model.modes.items():
            has_started = not mode.after or self.has_triggered(mode.after)
            if mode.rate and has_started and not (mode.unless and self.has_triggered(mode.unless)):
                rates[name] = mode.rate * (1 if self.is_awake(name) else self.model.dormancy(name))
        return {name: rate for name, rate in rates.items() if rate and name not in self.occurred}


class EveryOrder:
    """`series` is the hazard's probability as a polynomial in t. `failing` has each (coins, order) that ends in it."""

    def __init__(self, model):
        owners = {}
        for unit in {unit for units in model.groups.values() for unit in units}:
            for owned in model.owned_by(unit):
                owners.setdefault(owned, set()).add(unit)
        self.series, self.failing = [0.0] * TERMS, set()
        for outcomes in product((False, True), repeat=len(model.coins)):
            draws = list(zip(model.coins.items(), outcomes, strict=True))
            drawn = frozenset(coin for (coin, _), outcome in draws if outcome)
            chance = math.prod(own if outcome else 1 - own for (_, own), outcome in draws)
            self.follow(History(model, owners, drawn), chance, [0.0] * TERMS)

    def follow(self, history, at_start, inflow):
        """The chance p(t) of exactly this history obeys p' = inflow - p * (the sum of the rates)."""
        rates = history.rates()
        leaving, series = sum(rates.values()), [at_start]
        for power in range(1, TERMS):
            series.append((inflow[power - 1] - leaving * series[-1]) / power)
        if history.time(history.model.hazard) != NEVER:
            self.series = [total + term for total, term in zip(self.series, series, strict=True)]
            self.failing.add((history.drawn, history.order))
        for event, rate in rates.items():
            self.follow(history.then(event), 0.0, [rate * term for term in series])

    def probability(self, time=1.0):
        return math.fsum(term * time**power for power, term in enumerate(self.series))

    def mean(self):
        return math.fsum(term / (power + 1) for power, term in enumerate(self.series))

    def slope(self):
        return math.fsum(term * power for power, term in enumerate(self.series))

    def minimal_sequences(self):
        """The failing (coins, order) of which no proper part fails."""

        def parts(items):
            return [part for size in range(len(items) + 1) for part in combinations(items, size)]

        return {
            (drawn, order)
            for drawn, order in self.failing
            if sum((frozenset(coins), events) in self.failing for coins in parts(drawn) for events in parts(order)) == 1
        }
