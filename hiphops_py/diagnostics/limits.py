"""The stated limits on input, each far above real use. `docs/limits.md` lists them."""

FILE_BYTES = 256 * 2**20
UNPACKED_BYTES = 512 * 2**20
NESTING = 200
ALIAS_NODES = 5_000_000
INCLUDE_DEPTH = 32
INCLUDES = 10_000
HIERARCHY_DEPTH = 5_000
CONTAINER_DEPTH = 500
INSTANCES = 2_000_000
BLOCK_PORTS = 5_000
SHEET_ROWS = 1_048_576
TREE_NODES = 20_000_000
COMMON_CAUSE_EVENTS = 10_000
EVENT_TREE_STEPS = 1_000_000
SEARCHED_NAMES = 100_000  # files and folders under one folder of the search path
DESIGNATORS_IN_A_RANGE = 10_000
BOM_DESIGNATORS = 200_000
MODULE_DEPTH = 50
MODULE_ELEMENTS = 2_000_000  # of the XML of Eagle's modules, over all their instances
PDF_GOALS = 100  # that have a tree, cut sets and an FMEDA
PDF_ROWS = 5_000  # of one table, and of all FMEDAs together
PDF_DIAGRAMS = 100
PDF_TREE_SHEETS = 400
VISITS = 100_000  # of one part in a mission
SCHEDULES = 1000  # of one part
