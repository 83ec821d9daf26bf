"""A board's annotation file in YAML: its entries, its stamps, and the renaming of renumbered parts."""

import json
import re

from ..annotations.stamps import Rename, Renumbering
from ..diagnostics import Code, ModelError, Report, Source
from ..readers.documents import Node, parse_yaml, plain_values
from ..readers.native.renumbered import mentions_in, naming_nodes, renamed
from ..readers.schema import keyword
from .parts import Listed

STARTER = """\
# Annotations of a board. Lay them over it with `hiphops analyze BOARD --catalog FILE -a THIS_FILE`.
format: 1

hazards:
  # Overheating: {cause: Omission-out, asil: B}

mechanisms:
  # monitor: {fails_when: U1.dead, hazards: all}

# A mode of which nothing is said fails its block in every way. Under a part, write for instance:
#     effects: {open: Omission, short: Value}
#     safe: [drift]
#     covered_by: {monitor: {open: {dc_single: 90%, dc_latent: 60%}}}
# A proposal is a guess from the nets, and counts only once you have copied it.
components:
"""
_HEADING = "stamps:  # written by `hiphops annotate`, which follows renumbered parts by them"


def remarks_on(part: Listed) -> list[str]:
    lines = ["; ".join(filter(None, part.facts.values())), f"modes: {', '.join(part.modes)}"]
    for mode in filter(part.proposals.__contains__, part.modes):
        deviation, reason = part.proposals[mode]
        statement = f"effects: {{{mode}: {deviation}}}" if deviation else f"safe: [{mode}]"
        lines.append(f"proposal: `{statement}` ({reason})")
    return lines


def renamed_text(source: Source, rename: Rename) -> str:
    """Only the words that change are touched. The result is read back to prove it."""
    import yaml

    document, text = parse_yaml(source, Report()), source.text
    changes = {
        (node.span.line, node.span.column): (node.value, new)
        for node, rewrite in naming_nodes(document)
        if (new := rewrite(node.value, rename)) != node.value
    }
    if not changes:
        return text
    try:
        events = [event for event in yaml.parse(text, yaml.SafeLoader) if isinstance(event, yaml.ScalarEvent)]
    except yaml.YAMLError:
        events = []
    for event in reversed(events):
        start, end = event.start_mark, event.end_mark
        if start and end and (change := changes.get((start.line + 1, start.column + 1))):
            text = text[: start.index] + _respelt(text[start.index : end.index], *change) + text[end.index :]
    return _proven(source, text, plain_values(renamed(document, rename)), "renumbered parts cannot be renamed")


def _respelt(written: str, old: str, new: str) -> str:
    """A scalar as it is written, which may be quoted or folded, with its new words."""
    if old in written:
        return new.join(written.rsplit(old, 1))
    words = [f"({re.escape(word)})" for word in old.split()]
    if len(words) == len(new.split()) and (found := re.search(r"\s+".join(words), written)):
        for number, word in reversed(list(enumerate(new.split(), 1))):
            written = written[: found.start(number)] + word + written[found.end(number) :]
        return written
    return json.dumps(new, ensure_ascii=False) + written[len(written.rstrip()) :]


def stamped_text(source: Source, renumbering: Renumbering) -> str:
    """The text, which has the present designators, with a stamp for each."""
    document = parse_yaml(source, Report())
    stamps = renumbering.stamps_for(mentions_in(document))
    expected = plain_values(document)
    name = next((key for key in expected if keyword(key) == "stamps"), "stamps")
    if not stamps or stamps == expected.get(name):
        return source.text
    lines = source.text.removesuffix("\n").split("\n")
    start, end = _lines_of(document, name, lines)
    remarks = [line for line in lines[start:end] if line.lstrip().startswith("#")]
    heading = [_HEADING] if name in expected else ["", _HEADING]
    lines[start:end] = [*heading, *remarks, *(f"  {_key(part)}: '{stamp}'" for part, stamp in stamps.items())]
    expected.pop(name, None)
    return _proven(source, "\n".join(lines) + "\n", expected | {"stamps": stamps}, "stamps cannot be added")


def _key(name: str) -> str:
    return name if re.fullmatch(r"\w+\d\w*", name) else json.dumps(name, ensure_ascii=False)


def _lines_of(document: Node, name: str, lines: list[str]) -> tuple[int, int]:
    """Those of a section, or else none at the end of the document."""
    if name not in document.value:
        end = next((number for number, line in enumerate(lines) if line.rstrip() == "..."), len(lines))
        return end, end
    start = document.value[name][0].span.line
    end = min((key.span.line - 1 for key, _ in document.value.values() if key.span.line > start), default=len(lines))
    while end > start and (not lines[end - 1].strip() or lines[end - 1].startswith(("#", "..."))):
        end -= 1
    return start - 1, end


def _proven(source: Source, text: str, expected: object, failure: str) -> str:
    try:
        if plain_values(parse_yaml(Source(source.name, text), Report())) == expected:
            return text
    except ModelError:
        pass
    message = f"{failure} in a file laid out like this one, so it is left as it was"
    help = "give each key a line of its own, with no braces around the whole"
    raise ModelError.of(Code.UNWRITABLE, message, parse_yaml(source, Report()).span, help)
