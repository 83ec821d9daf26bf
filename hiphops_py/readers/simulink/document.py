"""A whole Simulink model."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...model.system import Model
from ..files import File, Inputs
from .buses import wire_buses
from .components import Components
from .containers import read_diagram
from .embedded import has_annotations, read_embedded
from .expand import Expander
from .parts import Doubts
from .references import References
from .routing import route


def read_simulink(
    inputs: Inputs,
    file: File,
    search_path: Sequence[Path],
    variants: Sequence[str],
    rate_unit: str,
    split_outputs: bool = False,
) -> Model:
    """With `split_outputs`, each member of a bus that the model puts out gets a port of its own."""
    diagram, doubts = read_diagram(inputs, file), Doubts()
    references = References(inputs, diagram, search_path)
    root = Expander(references, variants, doubts).root(diagram)
    references.missing.tell(inputs.report)
    route(root, doubts)
    if has_annotations(root):
        model = read_embedded(root, inputs.report, rate_unit)
    else:
        wire_buses(root, doubts)
        model = Model(root.name, diagram.description, Components(root, doubts, split_outputs).root)
    doubts.tell(inputs.report)
    return replace(model, saved_counts=diagram.counts())
