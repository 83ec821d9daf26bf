"""Writes Simulink files to the documented format, from a short description.

A system is (blocks, lines). A block is `Type key=value ...`, or that and the system inside it. A line is
`source:port>target:port,target:port`, with `=name` after it if the signal has one. Ports default to 1.
"""

import io
import shlex
import zipfile
from dataclasses import replace
from itertools import count
from xml.sax.saxutils import escape, quoteattr

import hiphops_py as hh
from hiphops_py.model.expressions import Deviation, Logic, Reference
from hiphops_py.model.system import Hazard


def _xml(system, identities):
    blocks, lines = system
    sid = {name: next(identities) for name in blocks}
    yield "<System>"
    for name, block in blocks.items():
        text, inner = (block, None) if isinstance(block, str) else block
        kind, *settings = shlex.split(text)
        yield f'<Block BlockType="{kind}" Name={quoteattr(name)} SID="{sid[name]}">'
        for key, _, value in (setting.partition("=") for setting in settings):
            yield f'<P Name="{key}">{escape(value)}</P>'
        yield from _xml(inner, identities) if inner else ()
        yield "</Block>"

    def end(side, text):
        name, _, port = text.partition(":")
        port = port or "1"
        return f'<P Name="{side}">{sid[name]}#{("out:" if side == "Src" else "in:") * port.isdigit()}{port}</P>'

    for line in lines:
        route, _, signal = line.partition("=")
        source, targets = route.split(">")
        branches = "".join(f"<Branch>{end('Dst', target)}</Branch>" for target in targets.split(","))
        named = f'<P Name="Name">{signal}</P>' if signal else ""
        yield f"<Line>{named}{end('Src', source)}{branches}</Line>"
    yield "</System>"


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in parts.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def slx(blocks, lines=(), kind="Model", extra=""):
    body = "\n".join(_xml((blocks, lines), count(1)))
    text = f'<?xml version="1.0" encoding="utf-8"?>\n<ModelInformation Version="1.0"><{kind}>\n{body}\n</{kind}>{extra}</ModelInformation>\n'
    return zipped({"simulink/blockdiagram.xml": text})


def at(column, row):
    left, top = 40 + 130 * column, 40 + 70 * row
    return f"Position=[{left},{top},{left + 80},{top + 44}]"


def brake_by_wire():
    """The content of `models/brake_by_wire.slx`."""
    ecu = (
        {
            "sensors": f"Inport {at(0, 0.5)}",
            "Select": f"BusSelector OutputSignals=pedal_a,pedal_b,speed {at(1, 0.5)}",
            "Voter": f"MinMax Ports=[2,1] {at(2, 0)}",
            "Slip": f"Derivative {at(2, 1)}",
            "Control law": f"Sum Ports=[2,1] {at(3, 0.5)}",
            "demand": f"Outport {at(4, 0.5)}",
        },
        [
            "sensors>Select",
            "Select:1>Voter:1",
            "Select:2>Voter:2",
            "Select:3>Slip",
            "Voter>Control law:1",
            "Slip>Control law:2",
            "Control law>demand",
        ],
    )
    brake = (
        {
            "demand": f"Inport {at(0, 0)}",
            "Enable": f"EnablePort {at(0, 1)}",
            "Driver": f"Gain {at(1, 0)}",
            "Motor": f"TransferFcn {at(2, 0)}",
            "force": f"Outport {at(3, 0)}",
        },
        ["demand>Driver", "Driver>Motor", "Motor>force"],
    )
    blocks = {
        "Pedal A": f"Constant {at(0, 0)}",
        "Pedal B": f"Constant {at(0, 1)}",
        "Wheel speed": f"Constant {at(0, 2)}",
        "Sensor bus": f"BusCreator Inputs=3 Ports=[3,1] {at(1, 1)}",
        "ECU": (f"SubSystem Ports=[1,1] {at(2, 1)}", ecu),
        "Supply": f"Constant {at(2, 3)}",
        "Brake front": (f"SubSystem Ports=[1,1,1] {at(3.3, 0.5)}", brake),
        "Brake rear": (f"SubSystem Ports=[1,1,1] {at(3.3, 2)}", brake),
        "front": f"Outport {at(4.5, 0.5)}",
        "rear": f"Outport Port=2 {at(4.5, 2)}",
    }
    lines = [
        "Pedal A>Sensor bus:1=pedal_a",
        "Pedal B>Sensor bus:2=pedal_b",
        "Wheel speed>Sensor bus:3=speed",
        "Sensor bus>ECU",
    ]
    lines += [
        "ECU>Brake front,Brake rear",
        "Supply>Brake front:enable,Brake rear:enable",
        "Brake front>front",
        "Brake rear>rear",
    ]
    return slx(blocks, lines)


def upstream(model, *port):
    """The blocks, and the root's inputs, from which a fault reaches a port."""
    probe = Hazard(Logic(Deviation("Failure", Reference(port))))
    [hazard] = hh.analyze(replace(model, hazards={"probe": probe})).hazards.values()
    return {name.removesuffix(".assumed_failure").removeprefix("Failure-") for s in hazard.cut_sets for name in s}
