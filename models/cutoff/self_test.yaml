# At each start, the appliance opens one switch at a time and sees that the current stops.
mechanisms:
  start-up test: {fails_when: FALSE}  # it runs on another board, whose faults are left out here
components:
  channel.kicad_sch/Q201:
    covered_by: {start-up test: {short: {dc_latent: 90%}}}

stamps:  # written by `hiphops annotate`, which follows renumbered parts by them
  Q201: '8870610932'
  Q301: '3b9209b254'
