"""`hiphops schema`."""

import json
from pathlib import Path

import click

from ..schemas import schema_of
from ..writers.files import text_writer, write_files
from .options import PATH
from .running import Outcome, reporting


@click.command("schema")
@reporting
@click.argument("kind", type=click.Choice(["model", "annotations", "catalog", "test", "results"]))
@click.option("-o", "--output", type=PATH, metavar="FILE", help="Write it here.")
def command(kind: str, output: Path | None) -> Outcome:
    """The JSON Schema of a kind of file, so that an editor can complete and check it."""
    schema = schema_of(kind)
    text = json.dumps(schema, indent=1)
    if output:
        write_files({output: text_writer([text, "\n"])})
    return Outcome(lambda: {"schema": schema}, lambda: [f"Wrote {output}" if output else text])
