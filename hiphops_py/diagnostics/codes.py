"""Every diagnostic code. A code keeps its meaning for good; `docs/diagnostics.md` has an example of each."""

from enum import StrEnum


class Code(StrEnum):
    """The letter is the severity: E is an error, W a warning, N a note."""

    # Files
    UNREADABLE = "E001"
    SYNTAX = "E002"
    UNKNOWN_KEY = "E003"
    DUPLICATE = "E004"
    BAD_VALUE = "E005"
    MISSING = "E006"
    NEWER_FORMAT = "E007"
    UNSUPPORTED = "E008"
    RECURSION = "E009"
    INPUT_LIMIT = "E010"
    UNWRITABLE = "E011"
    USAGE = "E012"
    INTERNAL = "E013"

    # Models
    EXPRESSION = "E101"
    UNKNOWN_TYPE = "E102"
    UNKNOWN_COMPONENT = "E103"
    UNKNOWN_PORT = "E104"
    UNKNOWN_EVENT = "E105"
    UNKNOWN_CLASS = "E106"
    UNKNOWN_HAZARD = "E107"
    RATES_EXCEED = "E108"
    BAD_LOOP = "E109"

    # Limits of the analysis
    MEMORY_LIMIT = "E301"
    NO_SOLUTION = "E302"

    # Warnings against optimism
    DROPPED_DEVIATION = "W201"
    SHADOWED_CLASS = "W202"
    UNUSED_MODE = "W203"
    UNCONNECTED_INPUT = "W204"
    AMBIGUOUS_LOOP = "W205"
    PERFECT_MECHANISM = "W206"
    UNSCOPED_COVERAGE = "W207"
    LIKELY_CONDITION = "W208"
    RATE_REMAINDER = "W209"
    CIRCULAR_COVERAGE = "W210"
    NO_HAZARDS = "W211"
    HIGH_RATE = "W212"
    IMPOSSIBLE_DEVIATION = "W213"
    OUTPUT_WITHOUT_RULE = "W214"
    PLACEHOLDER = "W215"
    STRAY_CLASS = "W216"
    IDLE_ACCEPTANCE = "W217"
    DOUBTFUL_OVERRIDE = "W218"
    TOO_SLOW = "W219"
    IMPERFECT_TEST = "W220"

    # Warnings about results
    UNQUANTIFIED = "W301"
    CONSTANT_HAZARD = "W302"
    NO_METRICS = "W303"
    PMHF_DISAGREES = "W304"
    PADDED_VERDICT = "W305"
    TRUNCATED = "W306"
    SLOW_ENGINE = "W307"
    TICK_DISAGREES = "W308"
    SKIPPED_DESIGN = "W309"
    UNSURE_SIL = "W310"
    AUDIT = "W311"
    UNGUARDED_MECHANISM = "W312"
    QM_MECHANISM = "W313"

    # Imports
    ASSUMED = "W401"
    FLAW = "W402"
    ASSUMED_FAILURES = "W403"
    MISSING_REFERENCE = "W404"
    VANISHED_BLOCK = "W405"
    UNREAD_DATA = "W406"
    HIDDEN_DATA = "W407"
    TOTAL_DIFFERS = "W408"
    UNKNOWN_SOURCE = "W409"
    UNSUPPORTED_UNUSED = "W410"
    UNHEEDED_PARTS = "W411"
    HANDBOOK_RATES = "W412"
    UNMATCHED_PARTS = "W413"
    BOM_DIFFERS = "W414"
    RENUMBERED = "W415"
    PERFECT_PROTECTION = "N301"
    OTHER_PMHF = "N302"
    RESTS_ON_TICKS = "N303"
    UNSCALED_RATE = "N304"
    BY_ELIMINATION = "N305"
    MISSING_FONT = "N308"
    PDF_LIMIT = "N309"
    ENCODING = "N401"
    UNCERTAIN_PATH = "N402"
    NOT_READ = "N403"
    VENDOR_LIBRARY = "N404"
    LONG_FMEA = "N405"
    NOT_FITTED = "N406"
    UNSTATED_EFFECTS = "N407"

    @property
    def severity(self) -> str:
        return {"E": "error", "W": "warning", "N": "note"}[self[0]]
