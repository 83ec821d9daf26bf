"""Random models, and their meaning by brute force. Nothing here uses the package.

A value is a truth table over all the events, held as one integer with a bit for each combination.
"""

import math
from collections import defaultdict

CLASSES = ("O", "V")


class RandomModel:
    """Leaves c0..cn with ports a, b and out; the last two sit in the subsystem `sub`."""

    def __init__(self, random):
        self.random = random
        self.has_loops = random.random() < 0.6
        self.greatest = self.has_loops and random.random() < 0.4
        self.has_mechanisms = random.random() < 0.5
        self.negates = not (self.has_loops or self.has_mechanisms)
        count = random.randint(3, 5)
        self.parts = [f"c{i}" if i < count - 2 else f"sub.c{i}" for i in range(count)]
        self.modes = [f"{part}.f" for part in self.parts] + [f"{part}.g" for part in self.parts[:2]]
        self.chances = {name: random.choice([0.5, 0.2, 0.05]) for name in [*self.modes, "wet", "cc"]}
        self.caused = random.sample(self.modes, 2)
        self.sources = {
            (part, port): random.sample(pool, min(len(pool), random.choice([0, 1, 1, 1, 2])))
            for index, part in enumerate(self.parts)
            for pool in [self.parts if self.has_loops else self.parts[:index]]
            for port in "ab"
        }
        self.rules = {part: self.random_rules(part) for part in self.parts if random.random() < 0.9}
        anywhere = [("out", name, part) for name in CLASSES for part in self.parts] + [("event", m) for m in self.modes]
        self.top = self.expression([*anywhere[: 2 * count], ("event", "wet")], 2, True)
        self.mechanisms = {}
        for number, mode in enumerate(random.sample([*self.modes, "cc"], 2) if self.has_mechanisms else []):
            coverage = random.choice([0.9, 0.6, 1.0])
            self.mechanisms[f"m{number}"] = (
                mode,
                coverage,
                self.expression(anywhere + anywhere[2 * count :] * 2, 1, False),
            )
            if coverage < 1:
                self.chances[f"uncovered({mode})"] = 1 - coverage

    def random_rules(self, part):
        own = [("event", mode) for mode in self.modes if mode.startswith(part)] * 2 + [("event", "wet")]
        inputs = [("in", name, port) for name in (*CLASSES, "SAME", "SAME") for port in "ab"]
        names = self.random.choice([["SAME"], ["SAME", "O"], list(CLASSES)])
        return {name: ("or", own[0], self.expression(own + inputs, 2, self.negates)) for name in names}

    def expression(self, leaves, depth, negates):
        kind = self.random.choice(["leaf", "and", "and", "or", "vote"] + ["not"] * negates) if depth else "leaf"
        if kind == "leaf":
            return self.random.choice(leaves)
        return kind, *(self.expression(leaves, depth - 1, negates) for _ in range({"not": 1, "vote": 3}.get(kind, 2)))

    def text(self, tree, part=""):
        kind, *rest = tree
        if kind == "event":
            return rest[0].removeprefix(f"{part}.")
        if kind in ("in", "out"):
            return f"{rest[0]}-{rest[1]}" + ".out" * (kind == "out")
        parts = [self.text(operand, part) for operand in rest]
        if kind == "vote":
            return f"ATLEAST(2, {', '.join(parts)})"
        return f"NOT {parts[0]}" if kind == "not" else f"({f' {kind.upper()} '.join(parts)})"

    def document(self):
        sub = {"inputs": [], "outputs": [], "components": {}, "connections": []}
        root = {"components": {"sub": sub}, "connections": []}
        for part in self.parts:
            modes = {m.rpartition(".")[2]: {"probability": self.chances[m]} for m in self.modes if m.startswith(part)}
            component = {"inputs": ["a", "b"], "outputs": ["out"], "failure_modes": modes}
            if part in self.rules:
                component["deviations"] = {
                    f"{name}-out": self.text(tree, part) for name, tree in self.rules[part].items()
                }
            (sub if "." in part else root)["components"][part.removeprefix("sub.")] = component
        for number, ((part, port), sources) in enumerate(self.sources.items()):
            for source in sources:
                self.connect(root, sub, f"{source}.out", f"{part}.{port}", f"p{number}{source[-1]}")
        return root | {
            "classes": list(CLASSES),
            "loops": dict.fromkeys(CLASSES, "needs_source" if self.greatest else "needs_cause"),
            "conditions": {"wet": {"probability": self.chances["wet"]}},
            "common_causes": {"cc": {"probability": self.chances["cc"], "causes": list(self.caused)}},
            "mechanisms": {
                name: {"fails_when": self.text(tree), "covers": {mode: {"dc_single": coverage}}}
                for name, (mode, coverage, tree) in self.mechanisms.items()
            },
            "hazards": {"H": {"cause": self.text(self.top)}},
        }

    @staticmethod
    def connect(root, sub, source, target, boundary):
        from_inside, to_inside = source.startswith("sub."), target.startswith("sub.")
        source, target = source.removeprefix("sub."), target.removeprefix("sub.")
        if from_inside == to_inside:
            (sub if to_inside else root)["connections"].append(f"{source} -> {target}")
            return
        sub["inputs" if to_inside else "outputs"].append(boundary)
        sub["connections"].append(f"{boundary} -> {target}" if to_inside else f"{source} -> {boundary}")
        root["connections"].append(f"{source} -> sub.{boundary}" if to_inside else f"sub.{boundary} -> {target}")

    def truth_table(self):
        names = list(self.chances)
        every = (1 << 2 ** len(names)) - 1
        raw = {
            name: sum(1 << row for row in range(2 ** len(names)) if row >> bit & 1) for bit, name in enumerate(names)
        }
        failed = dict.fromkeys(self.mechanisms, every)
        outputs = {}

        def event(name):
            value = raw[name]
            for mechanism, (mode, _, _) in self.mechanisms.items():
                if mode == name:
                    value &= raw.get(f"uncovered({name})", 0) | failed[mechanism]
            return value | (event("cc") if name in self.caused else 0)

        def value(tree, part=None, same=None):
            kind, *rest = tree
            if kind == "event":
                return event(rest[0])
            if kind == "out":
                return outputs[rest[0], rest[1]]
            if kind == "in":
                received = 0
                for source in self.sources[part, rest[1]]:
                    received |= outputs[same if rest[0] == "SAME" else rest[0], source]
                return received
            a, b, c = ([value(operand, part, same) for operand in rest] + [0, 0])[:3]
            return {"not": every ^ a, "and": a & b, "or": a | b, "vote": a & b | a & c | b & c}[kind]

        def rule(name, part):
            rules = self.rules.get(part, {"SAME": ("or", ("in", "SAME", "a"), ("in", "SAME", "b"))})
            return rules.get(name) or rules["SAME"]

        while True:
            outputs, before = {(name, part): every * self.greatest for name in CLASSES for part in self.parts}, None
            while outputs != before:
                before = outputs
                outputs = {(name, part): value(rule(name, part), part, name) for name, part in before}
            now = {name: value(tree) for name, (_, _, tree) in self.mechanisms.items()}
            if now == failed:
                return names, value(self.top)
            failed = now


def true_sets(names, table):
    return [
        frozenset(n for bit, n in enumerate(names) if row >> bit & 1)
        for row in range(2 ** len(names))
        if table >> row & 1
    ]


def minimal(true):
    found = []
    for candidate in sorted(true, key=len):
        if not any(known <= candidate for known in found):
            found.append(candidate)
    return set(found)


def probability(true, chances):
    return math.fsum(math.prod(p if name in events else 1 - p for name, p in chances.items()) for events in true)


def prime_implicants(names, true):
    """Quine's method: merge terms that differ in one sign until none do."""
    terms, primes = {frozenset(name if name in events else f"~{name}" for name in names) for events in true}, set()
    while terms:
        partners = defaultdict(list)
        for term in terms:
            for literal in term:
                partners[term - {literal}, literal.lstrip("~")].append(term)
        merged = {rest: pair for (rest, _), pair in partners.items() if len(pair) == 2}
        used = {term for pair in partners.values() if len(pair) == 2 for term in pair}
        primes |= terms - used
        terms = set(merged)
    return primes


def shuffled(value, random):
    if isinstance(value, dict):
        return {key: shuffled(value[key], random) for key in random.sample(list(value), len(value))}
    return [shuffled(item, random) for item in random.sample(value, len(value))] if isinstance(value, list) else value
