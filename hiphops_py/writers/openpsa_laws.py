"""An event's law as an Open-PSA expression, which gives any solver the probability that we report."""

from collections.abc import Mapping

from ..model.formulas import OPEN_PSA_FUNCTIONS, TIME, Apply, Term, reached_terms
from ..model.laws import Clock, is_renewed
from ..model.system import Law, Model
from ..readers.openpsa.notes import Note
from ..synthesis.events import Event

_ERROR_FACTOR_LEVEL = 0.95


def exported_law(event: Event, model: Model) -> tuple[Term | None, dict[Note, object]]:
    """The expression, if the event has a figure, and the notes from which we read its frequency back."""
    law, clock = event.law, Clock(model)
    time: Term = TIME
    if event.risk_time:
        time = clock.age(law, event.risk_time)
    elif law.test_interval:  # just before a test; `periodic-test` would give the figure wherever the mission ends
        time = Apply("min", (law.test_interval, TIME))
    reported = clock.probability(law, event.risk_time)
    if reported is None:
        return None, {}

    formula = Apply("Weibull", (law.weibull[1], law.weibull[0], 0.0, TIME)) if law.weibull else law.formula
    terms = () if formula is None else reached_terms(formula, model.parameters)
    lacking = min({term.function for term in terms if isinstance(term, Apply)} - OPEN_PSA_FUNCTIONS, default=None)
    if law.visits:
        lacking = "maintenance"
    rate = None if formula is None else law.rate  # a plain law shows its own
    if (lacking or event.risk_time) and law.probability is None and reported < 1:
        # A fixed figure has no slope to give the frequency.
        rate = clock.frequency(law, reported, event.risk_time) / (1 - reported)
    notes: dict[Note, object] = {Note.RATE: rate, Note.STANDS_FOR: lacking}
    if rate is not None and is_renewed(law, model.parameters):
        notes[Note.RENEWED] = True
    if formula is None:
        return _plain_law(law, time), notes
    return reported if lacking else _at_time(formula, time, model.parameters), notes


def _plain_law(law: Law, time: Term) -> Term | None:
    size: Term | None = law.probability if law.rate is None else law.rate
    if size and law.error_factor and law.error_factor > 1:
        size = Apply("lognormal-deviate", (size, law.error_factor, _ERROR_FACTOR_LEVEL))
        if law.rate is None:
            return Apply("min", (size, 1.0))  # as our sampling does; SCRAM refuses a probability that can pass 1
    if law.rate is None or size is None:
        return size
    if law.repair_time:
        return Apply("GLM", (0.0, size, 1 / law.repair_time, time))
    return Apply("exponential", (size, time))


def _at_time(term: Term, time: Term, parameters: Mapping[str, Term]) -> Term:
    """With `time` in place of the mission time, in the parameters that it uses too."""
    if term == TIME:
        return time
    if time == TIME or TIME not in reached_terms(term, parameters):
        return term
    if isinstance(term, Apply):
        return Apply(term.function, tuple(_at_time(argument, time, parameters) for argument in term.arguments))
    return _at_time(parameters[str(term)], time, parameters)
