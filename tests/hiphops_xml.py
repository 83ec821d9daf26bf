"""Writes small HiP-HOPS files for tests."""


def tag(name, *children, **fields):
    inner = "".join(f"<{key}>{value}</{key}>" for key, value in fields.items()) + "\n".join(children)
    return f"<{name}>{inner}</{name}>"


def event(name, formula="None", kind="BasicEvent", **parameters):
    return tag(kind, tag("UnavailabilityFormula", tag(formula, **parameters)), Name=name)


def implementation(kind, events=(), rules=None, data="", system="", **fields):
    deviations = [tag("OutputDeviation", Name=key, FailureExpression=logic) for key, logic in (rules or {}).items()]
    failure_data = tag("FailureData", tag("BasicEvents", *events), tag("OutputDeviations", *deviations), data)
    return tag(kind, failure_data, system, **fields)


def component(name, inputs="", outputs="", events=(), rules=None, data="", system="", extra="", others=(), **fields):
    ports = [
        tag("Port", Name=port, Type=kind)
        for kind, names in (("Inport", inputs), ("Outport", outputs))
        for port in names.split()
    ]
    current = implementation("Current", events, rules, data, system, **fields)
    return tag(
        "Component",
        tag("Ports", *ports),
        extra,
        tag("Implementations", current, tag("Alternatives", *others)),
        Name=name,
    )


def line(*ends, **fields):
    connections = [
        tag("Connection", **dict(zip(("Port", "PortExpression", "FailureClass"), end, strict=False))) for end in ends
    ]
    return tag("Line", tag("Connections", *connections), **{"Default": "OR", "Type": "Directed"} | fields)


def system(components, lines=()):
    return tag("System", tag("Components", *components), tag("Lines", *lines))


def perspective(components, lines=(), name="P", causes=()):
    return tag("Perspective", tag("ActualCCFs", *causes), system(components, lines), Name=name)


def model(cause, *perspectives, **fields):
    hazards = tag("Hazards", tag("Hazard", Name="H", Logic=cause, SafetyRequirement=2)) if cause else ""
    return tag("Model", hazards, tag("Perspectives", *perspectives), **{"RiskTime": 10000} | fields)


def source(name, *classes):
    """A component whose one event `f` causes each of these classes at `out`."""
    return component(name, "", "out", [event("f")], {f"{kind}-out": "f" for kind in classes or ["O"]})
