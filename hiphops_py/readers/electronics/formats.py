"""Knows the files of schematic editors by their start, and says what to do with those that cannot be read."""

import re

from ...diagnostics import Code, ModelError
from ..files import File, marked_encoding

_EXPORT = "export its netlist: `kicad-cli sch export netlist FILE.kicad_sch`"
_UNREAD = (
    (r"\(\s*kicad_sch\b", "a KiCad schematic, which has drawings of wires but no nets", _EXPORT),
    (r"\(\s*kicad_pcb\b", "a KiCad layout", _EXPORT.replace("its", "the schematic's")),
    (r"EESchema Schematic File", "a schematic of KiCad 5 or older", "export its netlist from KiCad's schematic editor"),
)


def refuse_unreadable_design(file: File) -> None:
    suffix, start = file.path.suffix.lower(), file.start
    for pattern, what, help in _UNREAD:
        if re.match(pattern, start):
            raise ModelError.of(Code.UNSUPPORTED, f"this is {what}; it cannot be read", file.span, help)
    if suffix in (".sch", ".brd") and file.data[:2] in (b"\x10\x00", b"\x10\x80"):
        message = "this is a binary file of Eagle 5 or older"
        raise ModelError.of(Code.UNSUPPORTED, message, file.span, "save the schematic with Eagle 6 or later")
    if suffix == ".schdoc" or (suffix == ".net" and re.match(r"\[\s*\n\w+\s*\n.*\n.*\n(?s:.*?)\]\s*\n[\[(]", start)):
        raise ModelError.of(Code.UNSUPPORTED, "Altium's files cannot be read", file.span, "export a BOM, and give that")
    if _is_cut_short(file):
        raise ModelError.of(Code.SYNTAX, "the file is cut short: its end is missing", file.span, "export it again")


def _is_cut_short(file: File) -> bool:
    """Of brackets, only a cut within the first word is found here."""
    start = file.start
    if root := re.match(r"(?:<[?!][^>]*>\s*)*+<(export|eagle)(?![\w:.-])(?![^>]*/>)", start):
        text = file.data.decode(marked_encoding(file.data) or "latin-1", "ignore")
        return not re.search(rf"</{root[1]}\s*>", text)
    return bool(re.fullmatch(r"\((e|ex|exp|expo|expor)?|(<[?!][^>]*>\s*)*+(<[^>]{0,60})?", start) and start)
