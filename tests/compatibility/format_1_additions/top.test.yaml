model: top.xml
with: [events.xml]
tests:
  - {probability: 0.02000}
