"""The only place where annotations merge: read -> statements -> merge -> lower -> Model.

Types, components, overlays and sheets all arrive as the same statements. They apply in this order: a type's base, the
type, the component; then each annotation file in turn, by type, by wildcard and by path.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ..diagnostics import Report, Span
from ..model.names import Path, split_path
from ..model.system import BLANK, Component, Model, check_size
from .blocks import with_blocks, with_unstated_effects
from .coverage import lowered_mechanisms
from .definitions import Definitions, built_types, mark_wildcards
from .doubts import stale_figures, stale_gates
from .lower import Lowering, lowered_types, overlaid_types
from .merge import revised
from .overlay import Catalogue, lay_over, report_unused_types
from .settings import checked_settings, overlay_settings
from .statements import Annotations

_DEEPEST_PART = 100


def build_model(base: Model | Annotations, overlays: Sequence[Annotations], report: Report) -> Model:
    """The model that an importer made, or that a file of our own defines, with the overlays laid over it in turn."""
    if isinstance(base, Model):
        if not (overlays or base.board):
            return base
        model, own = with_blocks(base, overlays, report), Annotations.of(base)
    else:
        model, own = revised(Model(base.stem), base.settings, 0), base
        model = with_blocks(model, [own, *overlays], report)
        mark_wildcards(own)
    types = built_types(own.types, report)
    root = Definitions(types, report).component(own.root, model.root)
    check_size(root)

    unchanged = replace(model, root=root)
    catalogue, catalogues = Catalogue(types).with_file(own, 0), []
    for number, overlay in enumerate(overlays, 1):
        catalogue = catalogue.with_file(overlay, number)
        catalogues.append(catalogue)
        root = lay_over(root, overlay.root, catalogue, report, model.name)
        model = revised(model, overlay_settings(model, overlay, report), number)
    report_unused_types(root, overlays, catalogue, report)
    model = checked_settings(model, report)
    if overlays:
        report.extend(stale_figures(unchanged, replace(model, root=root)))
        report.extend(stale_gates(unchanged.root, root))

    final_types = overlaid_types(types, catalogues)
    lowering = Lowering(final_types, report)
    is_board = model.board or any("on_board" in file.keys for file in (own, *overlays))
    if is_board:
        root = with_unstated_effects(root, report)
    if overlays or is_board or own.needs_lowering:
        root = lowering.lowered(root)
    model = replace(model, root=root, types=lowered_types(final_types), type_bases=catalogue.bases)
    return lowered_mechanisms(model, [own, *overlays], lowering.claims, report)


def parts_list(sheet: Annotations) -> Model:
    """What a sheet is laid over when it stands alone: one unconnected component for each block that it names."""
    paths: list[Path] = []
    for address in sheet.root.components:
        steps: Path = (address,)
        with suppress(ValueError):
            steps = split_path(address)[:_DEEPEST_PART]
        paths.append(steps)
    return Model(sheet.stem, root=_holding(paths, Span(sheet.source)))


def _holding(paths: list[Path], span: Span) -> Component:
    inner: dict[str, list[Path]] = {}
    for name, *rest in filter(None, paths):
        inner.setdefault(name, []).append(tuple(rest))
    return BLANK.with_fields(components={name: _holding(own, span) for name, own in inner.items()}, span=span)
