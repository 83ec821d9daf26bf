"""Carries out a plan on a file that exists, in its own format and encoding."""

from functools import partial

from ..diagnostics import Code, ModelError
from ..readers import Request
from ..readers.files import File, Inputs
from ..writers.files import Writer, bytes_writer
from .plan import Plan
from .text import updated_text


def encoded(old: File, text: str) -> bytes:
    """In the encoding that the file was read with. That keeps its bytes, even if it was really in another."""
    _, encoding = old.decoded()
    if old.is_sheet and old.data.isascii() and encoding.name == "utf-8" and not text.isascii():
        return text.encode("utf-8-sig")  # without the mark, Excel assumes a legacy code page
    try:
        return encoding.encode(text)
    except UnicodeEncodeError as error:
        message = f"a new name has `{text[error.start]}`, which the file's encoding lacks"
        raise ModelError.of(Code.UNSUPPORTED, message, old.span, "save it as UTF-8") from None


def text_bytes(old: File, text: str) -> bytes:
    return encoded(old, text.replace("\n", "\r\n") if b"\r\n" in old.data else text)


def updater(inputs: Inputs, old: File, plan: Plan, request: Request) -> Writer:
    if not old.is_sheet:
        return bytes_writer(text_bytes(old, updated_text(inputs.text(old), plan)))
    from ..readers.sheets.annotations import annotation_tables
    from .sheet import updated_sheet

    return updated_sheet(old, annotation_tables(inputs, old, request.columns), plan, partial(encoded, old))
