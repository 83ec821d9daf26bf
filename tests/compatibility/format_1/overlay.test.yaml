model: blocks.mdl
annotations: [overlay.yaml]
tests:
  - {spfm: 36%, cut_set_count: 2}   # 1 - (2 + 1.2) / 5
