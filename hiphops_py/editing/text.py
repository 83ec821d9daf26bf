"""Annotation files in YAML. They are changed as text, so that comments and layout stay."""

import json
import re

from ..diagnostics import Code, ModelError, Report, Source
from ..model.system import Model
from ..readers.documents import Node, parse_yaml, plain_values
from ..readers.schema import keyword
from .plan import OLD_FLAG, VANISHED, Plan, example_causes

_STARTER = """\
# Annotations. Lay them over the model with `hiphops analyze MODEL -a THIS_FILE`.
format: 1
# mission_time: 15 years        # in place of the model's; with neither, it is 10000 h
# classes: [Omission, Value]    # your classes of deviation; once listed, a misspelt one is an error

# In an expression, quote each name that holds a space, and end with a port.
hazards:
{hazards}
# One entry here covers every block of a type.
types:
  # Gain:
  #   failure_modes: {{stuck: 2 FIT}}
  #   effects: {{stuck: Value}}

mechanisms:
  # watchdog: {{fails_when: Timer.dead, hazards: all}}

# A block with nothing under it passes on whatever reaches it. To say how it fails, write for instance:
#     failure_modes: {{dead: 10 FIT, drift: 5 FIT}}
#     effects: {{dead: Omission, drift: Value-out1}}
#     covered_by: {{watchdog: {{dead: {{dc_single: 90%, dc_latent: 60%}}}}}}
# To say also what it does with its inputs, give rules in place of `effects`:
#     deviations: {{Omission-out1: dead OR Omission-in1 AND Omission-in2}}
components:
"""


def starter_text(model: Model, plan: Plan) -> str:
    causes = [_printable(cause).replace("'", "''") for cause in example_causes(model)]
    hazards = "".join(f"  # Hazard{number}: {{cause: '{cause}', asil: B}}\n" for number, cause in enumerate(causes, 1))
    return _STARTER.format(hazards=hazards) + "".join(f"{line}\n" for line in entry_lines(plan, "  ", ""))


def _printable(text: str) -> str:
    return "".join(char if char.isprintable() else f"\\U{ord(char):08x}" for char in text)


def entry_lines(plan: Plan, indent: str, ending: str) -> list[str]:
    def key(address: str) -> str:
        is_plain = re.fullmatch(r"\w[\w .()/-]*", address) and address == address.strip() and address.lower() != "null"
        return address if is_plain else _printable(json.dumps(address, ensure_ascii=False))

    lines = []
    for address, block in plan.new.items():
        first, *others = map(_printable, block.remarks)
        lines += [f"{indent}{key(address)}:{ending}  # {first}", *(f"{indent}  # {remark}" for remark in others)]
    return lines


def _without_old_flag(line: str) -> list[str]:
    """The line less our flag, or no line if the flag was all of it."""
    rest = OLD_FLAG.sub("", line)
    return [rest] if rest == line or rest.strip() != "#" else []


def updated_text(source: Source, plan: Plan) -> str:
    """Only lines of our own are added or removed. The result is read back to prove it."""
    document = parse_yaml(source, Report())
    lines = source.text.removesuffix("\n").split("\n")
    before: dict[int, list[str]] = {}
    for match in plan.vanished:
        if (span := match.entry.span) and span.source.sha256 == source.sha256:
            indent = re.split(r"\S", lines[span.line - 1])[0]
            flag = f"{VANISHED}; {_printable(match.help)}" if match.help else VANISHED
            before[span.line - 1] = [f"{indent}# {flag}"]
    position, added = _insertion(document, lines, plan)
    before[position] = added + before.get(position, [])
    kept = map(_without_old_flag, lines)
    text = "".join(f"{line}\n" for number, old in enumerate([*kept, []]) for line in before.get(number, []) + old)
    expected = plain_values(document)
    section = next((key for key in expected if keyword(key) == "components"), "components")
    if plan.new:
        expected[section] = (expected.get(section) or {}) | dict.fromkeys(plan.new)
    try:
        if plain_values(parse_yaml(Source(source.name, text), Report())) == expected:
            return text
    except ModelError:
        pass
    message = "new blocks cannot be added to a file laid out like this one, so it is left as it was"
    raise ModelError.of(
        Code.UNWRITABLE, message, document.span, "give each entry under `components:` a line of its own"
    )


def _insertion(document: Node, lines: list[str], plan: Plan) -> tuple[int, list[str]]:
    """Where the new entries go: after the last line that belongs to `components`."""
    starts = sorted(key.span.line for key, _ in document.value.values())
    section = next((pair for name, pair in document.value.items() if keyword(name) == "components"), None)
    if not plan.new or section is None:
        return len(lines), ["components:", *entry_lines(plan, "  ", "")] if plan.new else []
    key, value = section
    end = next((line - 1 for line in starts if line > key.span.line), len(lines))
    while end > key.span.line and (not lines[end - 1].strip() or lines[end - 1].startswith(("#", "..."))):
        end -= 1
    opening = lines[key.span.line - 1]
    if flow := re.match(r"(\s*[^:]*:\s*\{)(.*)", opening):
        lines[key.span.line - 1] = f"  {flow[2]}"
        return key.span.line - 1, [flow[1], *entry_lines(plan, "  ", " ,")]
    columns = [name.span.column for name, _ in (value.value or {}).values()]
    return end, entry_lines(plan, " " * (columns[0] - 1 if columns else key.span.column + 1), "")
