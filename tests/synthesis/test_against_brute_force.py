from random import Random

import pytest
from helpers import sets
from random_models import RandomModel, minimal, probability, shuffled, true_sets


@pytest.mark.parametrize("first_seed", range(0, 400, 50))
def test_cut_sets_and_probability(work, first_seed):
    for seed in range(first_seed, first_seed + 50):
        model = RandomModel(Random(seed))
        true = true_sets(*model.truth_table())
        result = work.analyze(model.document(), "model.json")
        hazard, cut_sets = result.hazards["H"], minimal(true)
        assert sets(hazard) == cut_sets, seed
        assert hazard.probability == pytest.approx(probability(true, model.chances), abs=1e-12), seed
        faults = [{event for event in cut_set if event in [*model.modes, "cc"]} for cut_set in cut_sets]
        fewest = {event: min(len(other) for other in faults if event in other) for some in faults for event in some}
        assert {row.event: row.effects[0].faults for row in result.fmea if row.effects} == fewest, seed


def test_the_order_of_the_file_changes_nothing(work):
    for seed in range(100):
        document = RandomModel(Random(seed)).document()
        one = work.analyze(document, "model.json").to_dict()
        other = work.analyze(shuffled(document, Random(seed)), "model.json").to_dict()
        assert (one["hazards"], one["fmea"]) == (other["hazards"], other["fmea"]), seed
