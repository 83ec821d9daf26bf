"""Proved optima beside a plain analysis: python benchmarks/studies.py [MODEL to allocate]"""

import json
import sys
from random import Random

import yaml
from measure import HIPHOPS, ROOT, SCRATCH, header, measure, row

COVERAGES = [(0.6, 0.6), (0.6, 0.9), (0.9, 0.9), (0.9, 0.99), (0.99, 0.99)]
scipy = measure(sys.executable, "-c", "import scipy.optimize, scipy.sparse").seconds


def compare(name: str, command: str, document: dict[str, object]) -> None:
    (path := SCRATCH / "model.json").write_text(json.dumps(document))
    plain, study = (measure(HIPHOPS, own, path, "--json", repeats=2) for own in ("analyze", command))
    result = json.loads(study.output)
    value = result["overhead"] if command == "explore" else result["allocations"][0]["cost"]
    gap = "proved" if result["optimal"] else f"{1 - result['bound'] / value:.4%}"
    row(name, float(value), gap, plain.seconds, study.seconds - scipy, (study.seconds - scipy) / plain.seconds)


def protections(method: str) -> dict[str, object]:
    random = Random(1)
    parts = {
        f"c{number}": {
            "size": random.randint(2, 20),
            "failure_modes": {"fails": f"{random.uniform(0.2, 8):.2f} FIT"},
            "protections": {
                f"p{level}": {"dc_single": single, "dc_latent": latent, "overhead": f"{overhead}%"}
                for level, ((single, latent), overhead) in enumerate(
                    zip(COVERAGES, sorted(random.sample(range(4, 60), 5)), strict=True)
                )
            },
        }
        for number in range(500)
    }
    cause = " OR ".join(f"{name}.fails" for name in parts)
    return {"pmhf_method": method, "components": parts, "hazards": {"H": {"cause": cause, "asil": "B"}}}


header("study", "optimum", "gap", "analyze, s", "study without scipy's import, s", "ratio")
source = sys.argv[1] if sys.argv[1:] else ROOT / "models/emergency_braking.yaml"
measure(HIPHOPS, "convert", source, "-o", SCRATCH / "model.yaml", repeats=1)
model = yaml.safe_load((SCRATCH / "model.yaml").read_text())
compare(
    "allocate, every hazard at D",
    "allocate",
    model | {"hazards": {n: h | {"asil": "D"} for n, h in model["hazards"].items()}},
)
for method in ("rate_sum", "fault_tree"):
    compare(f"explore, 500 components, {method}", "explore", protections(method))
