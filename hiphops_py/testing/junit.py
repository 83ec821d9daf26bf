"""Test results as JUnit XML, which CI services show."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO

from lxml import etree

from ..readers.markup import xml_text
from .runner import SuiteResult, distinct_names


def write_junit(results: Mapping[Path, SuiteResult], file: BinaryIO) -> None:
    root = etree.Element("testsuites")
    for path, result in results.items():
        name, counts = xml_text(path.as_posix()), Counter(verdict.status for verdict in result.verdicts)
        totals = {"tests": str(counts.total()), "failures": str(counts["failed"]), "errors": str(counts["error"])}
        suite = etree.SubElement(root, "testsuite", {"name": name, **totals})
        names = distinct_names([(xml_text(verdict.name), verdict.line) for verdict in result.verdicts])
        for verdict, test_name in zip(result.verdicts, names, strict=True):
            case = etree.SubElement(
                suite, "testcase", classname=name, name=test_name, file=name, line=str(verdict.line)
            )
            if tag := {"failed": "failure", "error": "error"}.get(verdict.status):
                etree.SubElement(case, tag, message=xml_text(verdict.details[0])).text = xml_text(
                    "\n".join(verdict.details)
                )
    etree.ElementTree(root).write(file, encoding="UTF-8", xml_declaration=True, pretty_print=True)
