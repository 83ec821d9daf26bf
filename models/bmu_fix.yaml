# What SG1 of bmu.yaml lacks: a check of the cell inputs. Lay it over with `-a`.
format: 1
mechanisms:
  SM1 open-wire and sum-of-cells:
    covers:
      cell*.Rf.open: {dc_single: 99%, dc_latent: 100%}
      cell*.Rf.drift: {dc_single: 90%, dc_latent: 100%}
      cell*.Cf.short: {dc_single: 99%, dc_latent: 100%}
      cell*.Qb.short: {dc_single: 99%, dc_latent: 100%}
