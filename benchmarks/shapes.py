"""Generated component models of any size, as YAML."""

from collections.abc import Iterator

TYPES = """\
loops: {Omission: needs_cause}
types:
  Part:
    inputs: [in]
    outputs: [out]
    failure_modes: {dead: 2 FIT}
    deviations: {Omission-out: dead OR Omission-in}
  Source: {outputs: [out], failure_modes: {dead: 2 FIT}, deviations: {Omission-out: dead}}
  Voter:
    inputs: [a, b]
    outputs: [out]
    failure_modes: {dead: 1 FIT}
    deviations: {Omission-out: dead OR Omission-a AND Omission-b}
  Channel:
    inputs: [in, back]
    outputs: [out]
    failure_modes: {dead: 9 FIT, unguarded: 3 FIT}
    deviations: {Omission-out: dead OR Omission-in OR unguarded AND Omission-back}
"""


def _model(parts: dict[str, str], links: list[str], ends: list[str], types: str = "") -> str:
    def lines() -> Iterator[str]:
        yield f"{TYPES}{types}components:"
        yield from (f"  {name}: {{type: {kind}}}" for name, kind in parts.items())
        yield "connections:"
        yield from (f"  - {link}" for link in links)
        yield "hazards:"
        yield from (f"  H{number}: {{cause: Omission-{end}.out, asil: B}}" for number, end in enumerate(ends))

    return "\n".join(lines()) + "\n"


def _line(size: int) -> tuple[dict[str, str], list[str]]:
    parts = {f"c{i}": "Part" if i else "Source" for i in range(size)}
    return parts, [f"c{i - 1}.out -> c{i}.in" for i in range(1, size)]


def chain(size: int) -> str:
    return _model(*_line(size), [f"c{size - 1}"])


def one_loop(size: int) -> str:
    parts, links = _line(size)
    return _model(parts | {"c0": "Part"}, [*links, f"c{size - 1}.out -> c0.in"], [f"c{size - 1}"])


def stages_with_feedback(size: int) -> str:
    parts, links = {"v0": "Source"}, []
    for i in range(1, size // 3 + 1):
        parts |= {f"a{i}": "Channel", f"b{i}": "Channel", f"v{i}": "Voter"}
        for side in "ab":
            links += [f"v{i - 1}.out -> {side}{i}.in", f"{side}{i}.out -> v{i}.{side}", f"v{i}.out -> {side}{i}.back"]
    return _model(parts, links, [f"v{size // 3}"])


def deep_hierarchy(size: int) -> str:
    """Chains of subsystems that are each a hundred deep, with a part at every level."""
    level = """\
  L{0}:
    inputs: [in]
    outputs: [out]
    components: {{p: {{type: Part}}, s: {{type: {1}}}}}
    connections: [in -> p.in, p.out -> s.in, s.out -> out]
"""
    types = "".join(level.format(depth, f"L{depth - 1}" if depth else "Part") for depth in range(100))
    parts, links = _line(size // 200 + 1)
    return _model(dict.fromkeys(parts, "L99") | {"c0": "Source"}, links, [f"c{size // 200}"], types)


def many_hazards(size: int) -> str:
    """Two hundred chains from one source, each with its hazard."""
    length = size // 200
    parts = {"c": "Source"} | {f"c{h}_{i}": "Part" for h in range(200) for i in range(length)}
    links = [f"c{f'{h}_{i - 1}' if i else ''}.out -> c{h}_{i}.in" for h in range(200) for i in range(length)]
    return _model(parts, links, [f"c{h}_{length - 1}" for h in range(200)])


def written_out(size: int) -> str:
    """A chain in which each component has annotations of its own."""
    own = "\n    inputs: [in]\n    outputs: [out]\n    failure_modes: {dead: 2 FIT}\n    deviations: {Omission-out: dead OR Omission-in}\n"
    return chain(size).replace(" {type: Part}\n", own)
