"""The stated limits on input, each far above real use. `docs/limits.md` lists them."""

FILE_BYTES = 256 * 2**20
UNPACKED_BYTES = 512 * 2**20
NESTING = 200
ALIAS_NODES = 5_000_000
INCLUDE_DEPTH = 32
HIERARCHY_DEPTH = 5_000
INSTANCES = 2_000_000
TREE_NODES = 20_000_000
COMMON_CAUSE_EVENTS = 10_000
