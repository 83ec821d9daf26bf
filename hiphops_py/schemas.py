"""JSON Schemas for editors. Those of the input files come from the readers' own parsers."""

from typing import Any

from .readers.electronics.catalogs.tables import CATALOG
from .readers.native.components import ALTERNATIVE, COMPONENT
from .readers.native.document import FILE
from .readers.native.values import FORMULA_FORMS
from .readers.schema import Schema
from .testing.suites import TEST_FILE


def _object(**properties: Schema) -> Schema:
    """More keys may come in later versions, so none is forbidden."""
    return {"type": "object", "properties": properties, "required": list(properties)}


def _with_later(schema: Schema, **properties: Schema) -> Schema:
    """Keys that a file may lack: those that were added to format 1, and those of `--full`."""
    return schema | {"properties": schema["properties"] | properties}


def _list(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def _optional(schema: Schema) -> Schema:
    return {"anyOf": [schema, {"type": "null"}]}


def _texts(*names: str) -> dict[str, Schema]:
    return dict.fromkeys(names, _optional(_TEXT))


def _numbers(*names: str) -> dict[str, Schema]:
    return dict.fromkeys(names, _NUMBER)


_TEXT, _COUNT, _FLAG, _NUMBER = ({"type": kind} for kind in ("string", "integer", "boolean", ["number", "null"]))
_RATES = ("safety_related", "single_point", "residual", "multiple_point", "latent", "safe_by_order", "safe_by_silence")
_METRICS = _with_later(
    _object(
        **_numbers(*(f"{name}_fit" for name in _RATES), "spfm", "lfm"),
        pmhf_fit=_object(**_numbers("fault_tree", "rate_sum", "dual_point_estimate")),
    ),
    **_numbers("detected_fit", "perceived_fit"),
)
_TARGET = _optional(_object(limit=_NUMBER, met=_optional(_FLAG)))
_TARGETS = _object(
    spfm=_TARGET, lfm=_TARGET, pmhf=_optional(_object(limit_fit=_NUMBER, method=_TEXT, met=_optional(_FLAG)))
)
_CUT_SETS = _object(
    count=_COUNT,
    by_order={"type": "object", "additionalProperties": _COUNT},
    complete=_FLAG,
    fingerprint=_TEXT,
    listed=_list(
        _with_later(
            _object(events=_list(_TEXT), probability=_NUMBER), sequences=_list(_list(_TEXT)), sequence_count=_COUNT
        )
    ),
)
_EVENT = _object(
    name=_TEXT,
    kind={"enum": ["failure_mode", "common_cause", "condition", "uncovered", "external"]},
    **_numbers("probability", "birnbaum", "criticality", "fussell_vesely", "raw", "rrw"),
)
_UNAVAILABILITY = _optional(_object(**_numbers("mean", "peak")))
_HAZARD = _object(
    name=_TEXT,
    asil={"enum": ["QM", "A", "B", "C", "D", None]},
    verdict={"enum": ["met", "missed", "undecided", None]},
    **_numbers("probability", "frequency"),
    approximations=_optional(_object(**_numbers("rare_event", "esary_proschan"))),
    bounds=_optional(_object(**_numbers("lower", "upper", "order"))),
    uncertainty=_optional(_object(**_numbers("samples", "seed", "mean", "standard_deviation", "p05", "median", "p95"))),
    over_time=_optional(_list(_object(**_numbers("time", "probability")))),
    cut_sets=_optional(_CUT_SETS),
    events=_list(_EVENT),
    metrics=_optional(_METRICS),
    metrics_by_kind=_optional(_object(permanent=_METRICS, transient=_METRICS)),
    targets=_optional(_TARGETS),
)
_ADVICE = _texts("target", "event") | _numbers("contribution_fit", "share", "now", "needed", "needed_together")
_CAUSE = _object(
    **_texts("part", "kind", "dedicated_measures"),
    **_numbers("rate_fit", "rate_class", "coverage", "highest_class"),
    needs_dedicated_measures=_FLAG,
    met=_FLAG,
)
_FULL_HAZARD = _with_later(
    _HAZARD,
    what_to_fix=_list(_object(**_ADVICE, coverage=_TEXT)),
    actions=_list(_object(**_ADVICE, events=_list(_TEXT), remedy=_TEXT)),
    causes=_optional(_list(_CAUSE)),
    dependent_failures=_optional(_list(_object(**_texts("event", "kind", "defeats")))),
)
_EFFECT = _object(
    hazard=_TEXT,
    direct=_FLAG,
    faults=_COUNT,
    **{"class": {"enum": ["single_point", "residual", "multiple_point", "safe"]}},
)
_DIAGNOSTIC = _object(
    **dict.fromkeys(("code", "severity", "message"), _TEXT),
    **dict.fromkeys(("file", "place", "help"), _optional(_TEXT)),
    **dict.fromkeys(("line", "column"), _optional(_COUNT)),
)
_EVIDENCE = _object(
    document=_optional(_object(**_texts("title", "number", "revision", "author", "date"))),
    mission_profile=_optional(_list(_object(**_numbers("share", "temperature"), description=_TEXT))),
    goals=_list(_object(**_texts("name", "description", "safe_state"), ftti=_NUMBER, requirements=_list(_TEXT))),
    parts=_list(
        _object(
            **_texts("name", "type", "designator", "source"),
            **_numbers("base_rate_fit", "temperature_factor", "factor", "rate_fit"),
            modes=_list(_object(**_texts("name", "source", "safe_reason"))),
        )
    ),
    mechanisms=_list(_object(**_texts("name", "description", "rationale"), requirements=_list(_TEXT))),
    coverages=_list(_object(**_texts("event", "mechanism", "rationale"), hazards=_optional(_list(_TEXT)))),
)
_SCHEDULE = _object(
    every=_COUNT,
    visits=_COUNT,
    **_numbers("interval", "improvement", "cost", "downtime", "failures", "mean_unavailability"),
)
_MAINTENANCE = _optional({"type": "object", "additionalProperties": _SCHEDULE})
_RESULTS = _object(
    format=_COUNT,
    tool=_object(name=_TEXT, version=_TEXT, engine=_TEXT),
    model=_object(name=_TEXT, sha256=_optional(_TEXT), inputs=_list(_object(file=_TEXT, sha256=_TEXT))),
    assumed_failures=_FLAG,
    mission_time=_NUMBER,
    hazards=_list(_with_later(_FULL_HAZARD, open_warnings=_COUNT, own_targets=_FLAG, unavailability=_UNAVAILABILITY)),
    together=_optional(
        _with_later(
            _object(hazards=_list(_TEXT), metrics=_METRICS, targets=_TARGETS),
            pmhf_sum_fit=_NUMBER,
            pmhf_ignores_order=_FLAG,
        )
    ),
    fmea=_optional(_list(_with_later(_object(event=_TEXT, effects=_list(_EFFECT)), analysed=_FLAG))),
    diagnostics=_list(_with_later(_DIAGNOSTIC, accepted=_optional(_TEXT))),
)


def schema_of(kind: str) -> dict[str, Any]:
    parts = {"component": COMPONENT.schema, "alternative": ALTERNATIVE.schema, "formula": FORMULA_FORMS.schema}
    schemas = {
        "model": FILE.schema | {"$defs": parts},
        "annotations": FILE.schema | {"$defs": parts},
        "catalog": CATALOG.schema,
        "test": TEST_FILE.schema,
        "results": _with_later(_RESULTS, evidence=_EVIDENCE, maintenance=_MAINTENANCE),
    }
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": f"hiphops-py {kind}", **schemas[kind]}
