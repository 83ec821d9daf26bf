"""A block's mask, which each generation of files saves in its own way."""

import re

from .sections import Section


def mask_parameters(block: Section) -> dict[str, str]:
    """The values of the mask's parameters, with `MaskType` and `Masked`. Nothing for a block without a mask."""
    objects = (child for child in block.each("Object") if _property(child) == "MaskObject")
    mask = block.find("Mask") or next(objects, None)
    if mask is None:
        return _flat_mask(block.parameters)
    listed = [child for child in mask.children if _property(child) == "Parameters"]
    entries = [*mask.each("MaskParameter"), *listed, *(entry for array in listed for entry in array.children)]
    values = {
        entry.parameters["Name"]: entry.parameters.get("Value", "") for entry in entries if "Name" in entry.parameters
    }
    return values | {"Masked": "on", "MaskType": mask.parameters.get("Type", "")}


def _property(section: Section) -> str | None:
    return section.parameters.get("PropName") or section.parameters.get("$PropName")


def _flat_mask(own: dict[str, str]) -> dict[str, str]:
    """Old files spell a mask as parameters of the block: `MaskVariables "a=@1;b=&2;"` and `MaskValueString "1|x"`."""
    if not any(key.startswith("Mask") and value not in ("", "off") for key, value in own.items()):
        return {}
    values = {str(number): value for number, value in enumerate(own.get("MaskValueString", "").split("|"), 1)}
    variables = re.findall(r"\b(\w+)\s*=\s*[@&](\d+)", own.get("MaskVariables", ""))
    return {name: values.get(number, "") for name, number in variables} | {"Masked": "on"}
