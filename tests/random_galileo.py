"""Seeded random Galileo files. `benchmarks/against_storm.py` also gives them to Storm."""

from random import Random


def random_galileo(seed, events=6, gates=5):
    random = Random(seed)
    names, lines = [f"e{number}" for number in range(events)], []
    for name in names:
        law = random.choice([f"lambda={random.choice([0.3, 0.5, 1, 2])}"] * 8 + ["prob=0.3", "lambda=2 phases=2"])
        lines.append(f'"{name}" {law} dorm={random.choice([0, 0.5, 1])};')

    def add(name, kind, inputs):
        lines.append(" ".join([f'"{name}"', kind, *(f'"{own}"' for own in inputs)]) + ";")

    unused, spares = random.sample(names, events), []
    for number in range(gates):
        kind = random.choice(["and", "or", "vot2", "pand", "por", "wsp", "wsp"])
        inputs = [unused.pop(0) for _ in range(min(random.choice([1, 2, 2]), len(unused)))]
        shared = [name for name in (spares if kind == "wsp" and spares else names) if name not in inputs]
        if len(inputs) < 2 or random.random() < 0.2:
            inputs.append(random.choice(shared or [name for name in names if name not in inputs]))
        if kind == "wsp":
            spares += inputs[1:]
        if kind == "pand" and any(f'"{name}" prob' in line for name in inputs for line in lines):
            kind = "and"  # nothing comes before a fixed probability
        add(f"g{number}", kind, inputs)
        unused.insert(random.randint(0, len(unused)), f"g{number}")
        names.append(f"g{number}")
    add("top", random.choice(["or", "and"]), unused)
    for number in range(random.choice([0, 1, 1, 2])):
        kind = random.choice(["fdep", "pdep=0.4", "seq", "mutex"])
        add(f"c{number}", kind, random.sample(names[:events], random.choice([2, 2, 3])))
    return "\n".join(['toplevel "top";', *lines, ""])
