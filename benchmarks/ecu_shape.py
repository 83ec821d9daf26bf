"""A generated ECU whose monitors watch each other's supplies. How hard it is depends much on the seed."""

import random
from typing import Any

MODES = {"open": "60%", "short": "10%", "drift": "30%"}
PART = {
    "rate": "2 FIT",
    "inputs": ["in"],
    "outputs": ["out"],
    "failure_modes": MODES,
    "deviations": {"O-out": "open OR O-in", "V-out": "short OR drift OR V-in"},
}


def ecu(functions: int, seed: int) -> dict[str, Any]:
    """Functions of 20 parts, each with a monitor of 5, on four monitored supply rails; eight safety goals."""
    rng = random.Random(seed)
    components, connections, mechanisms = {}, [], {}

    def chain(name: str, length: int, source: str | None) -> list[str]:
        parts = [f"{name}_{index}" for index in range(length)]
        for part in parts:
            components[part] = {"type": "Part"}
            if source:
                connections.append(f"{source}.out -> {part}.in")
            source = part
        return parts

    def watch(name: str, parts: list[str], monitor: str) -> None:
        covers = {f"{part}.{mode}": {"dc_single": "99%", "dc_latent": "90%"} for part in parts for mode in MODES}
        mechanisms[name] = {"fails_when": f"ANY-{monitor}.out", "hazards": "all", "covers": covers}

    rails = [chain(f"rail{index}", 15, None) for index in range(4)]
    outputs, monitors = [], []
    for index in range(functions):
        parts = chain(f"f{index}", 20, rng.choice(rails)[-1])
        outputs.append(parts[-1])
        monitors.append(chain(f"m{index}", 5, rng.choice(rails)[-1])[-1])
        watch(f"sm{index}", parts, monitors[-1])
    for index, rail in enumerate(rails):
        watch(f"vm{index}", rail, monitors[index])
    hazards = {}
    for index in range(8):
        pairs = [rng.sample(outputs, 2) for _ in range(functions // 3)]
        terms = [f"(ANY-{a}.out AND ANY-{b}.out)" for a, b in pairs]
        terms += [f"V-{output}.out" for output in rng.sample(outputs, functions // 5)]
        hazards[f"SG{index}"] = {"cause": " OR ".join(terms), "asil": "D"}
    return {
        "name": "ecu",
        "types": {"Part": PART},
        "components": components,
        "connections": connections,
        "mechanisms": mechanisms,
        "hazards": hazards,
    }
