model: wrapped.slx
assume_failures: true
snapshot: wrapped.snapshot.txt
tests:
  - name: names with line breaks
    hazard: '"o\nut"'
    has_cut_set: ['"z\nb".assumed_failure']
  - name: an input
    inject: ['Failure-"i\nn"']
    causes: ['"o\nut"']
