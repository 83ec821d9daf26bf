"""Runs SCRAM, the independent solver that we are checked against."""

import subprocess

from lxml import etree


def scram(path, *options, quantify=True):
    """For each top gate: its cut sets, its probability, and each event's importance factors."""
    command = [
        "scram",
        "--bdd",
        "-l",
        "1000",
        "--ccf",
        "true",
        *["--probability", "true", "--importance", "true"] * quantify,
    ]
    done = subprocess.run([*command, *options, str(path)], capture_output=True, check=True)
    results = etree.fromstring(done.stdout).find("results")
    found = {}
    for products in results.iterfind("sum-of-products"):
        name = products.get("name")
        factors = results.iterfind(f"importance[@name='{name}']/*")
        found[name] = (
            {frozenset(map(_name, product)) for product in products},
            float(products.get("probability", "nan")),
            {_name(event): {key: float(event.get(key)) for key in ("MIF", "CIF", "RAW", "RRW")} for event in factors},
        )
    return found


def _name(event):
    if event.tag == "ccf-event":
        return f"[{' '.join(sorted(member.get('name') for member in event))}]"
    return f"~{_name(event[0])}" if event.tag == "not" else event.get("name")
