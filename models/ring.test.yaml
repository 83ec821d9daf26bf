model: ring.yaml
tests:
  - name: A ring cannot power itself
    hazard: CDark
    cut_sets: [[c.dead], [a.dead, b.dead], [a.dead, s2.dead], [b.dead, s1.dead], [s1.dead, s2.dead]]
  - {name: Nor start a surge, hazard: CSurge, cut_sets: [[s1.surge], [s2.surge]]}
