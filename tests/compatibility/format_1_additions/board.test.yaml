model: board.net
catalog: [board.catalog.yaml]
annotations: [board.safety.yaml]
snapshot: board.snapshot.txt
tests:
  # Single points: 2 x 75% + 4 x 50% + 10 x 40% = 7.5 of 16 FIT.
  - {spfm: 53.125%, cut_set_count: 3}
