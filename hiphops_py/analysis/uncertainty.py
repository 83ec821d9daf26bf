"""The spread of a hazard's probability, by sampling the uncertain figures."""

import zlib
from array import array
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from ..diagnostics import ModelError
from ..logic.function import Function
from ..model.formulas import DISTRIBUTIONS, FUNCTIONS, Apply, Evaluator, Term, lognormal_shape
from ..model.laws import Clock
from ..model.system import Model
from ..synthesis.events import Event
from .options import Options

_BATCH = 5000
_CELLS_AT_ONCE = 20_000_000
_ERROR_FACTOR_LEVEL = 0.95


class Uncertainty(NamedTuple):
    samples: int
    seed: int
    mean: float
    standard_deviation: float
    p05: float
    median: float
    p95: float


def is_uncertain(event: Event) -> bool:
    return event.law.formula is not None or (event.law.error_factor or 1) > 1


def sample(function: Function, events: Sequence[Event], model: Model, options: Options) -> Uncertainty:
    """Each event and parameter draws from a stream of its own, so all hazards see the same samples."""
    import numpy as np

    samples, seed = options.samples, options.seed
    bare = Model(mission_time=model.mission_time, parameters=model.parameters)
    size = max(min(_CELLS_AT_ONCE // max(len(events), 1), _BATCH), 1)
    batches = [(start, min(size, samples - start)) for start in range(0, samples, size)]
    results = array("d")
    for batch in options.workers.map(partial(_batch, function, events, bare, seed), batches):
        if isinstance(batch, ModelError):
            raise batch
        results += batch
    spread = float(np.std(results, ddof=1)) if samples > 1 else 0.0
    return Uncertainty(
        samples, seed, float(np.mean(results)), spread, *map(float, np.quantile(results, [0.05, 0.5, 0.95]))
    )


def _batch(
    function: Function, events: Sequence[Event], model: Model, seed: int, batch: tuple[int, int], _: object
) -> "array[float]":
    import numpy as np

    (start, size), clock = batch, Clock(model)
    table = np.tile([clock.probability(event.law, event.risk_time) or 0.0 for event in events], (size, 1))
    for index, event in enumerate(events):
        if is_uncertain(event):
            sampler = _Sampler(model.parameters, clock.age(event.law, event.risk_time), [seed, start], size)
            table[:, index] = sampler.probabilities(event, clock)
    return array("d", [function.probability(array("d", row.tobytes())) for row in table])


class _Sampler(Evaluator):
    """Evaluates formulas on arrays of samples."""

    def __init__(self, parameters: Mapping[str, Term], hours: float, seed: list[int], size: int) -> None:
        super().__init__(parameters, hours)
        self._hours, self._seed, self._size = hours, seed, size
        self._random: Any = None

    def _stream(self, name: str) -> Any:
        import numpy as np

        return np.random.default_rng([*self._seed, zlib.crc32(name.encode()), zlib.adler32(name.encode())])

    def probabilities(self, event: Event, clock: Clock) -> Any:
        """A sample outside a formula's domain counts as certain failure, and a negative figure as 0."""
        import numpy as np

        law, self._random = event.law, self._stream(f"event {event.draw or event.name}")
        with np.errstate(all="ignore"):
            if law.formula is not None:
                return np.clip(np.nan_to_num(self.value(law.formula), nan=1.0), 0, 1)
            factor = self._random.lognormal(
                *lognormal_shape(1.0, law.error_factor or 1, _ERROR_FACTOR_LEVEL), self._size
            )
            if law.weibull:  # the factor is on the hazard rate, as it is for a constant one
                return -np.expm1(-factor * clock.weibull_hazard(law, event.risk_time))
            if law.rate is None:
                return np.minimum((law.probability or 0) * factor, 1)
            rate = law.rate * factor
            total = rate + (1 / law.repair_time if law.repair_time else 0)
            return np.nan_to_num(rate / total) * -np.expm1(-total * self._hours)

    def value(self, term: Term) -> Any:
        if not isinstance(term, str):
            return super().value(term)
        outer, self._random = self._random, self._stream(f"parameter {term}")
        result = super().value(term)
        self._random = outer
        return result

    def apply(self, term: Apply, values: list[Any]) -> Any:
        import numpy as np

        function = FUNCTIONS[term.function]
        if term.function in DISTRIBUTIONS:
            return self._draw(term.function, values)
        if function.takes_arrays:
            return function.compute(*map(np.asarray, values))
        if term.function == "exponential":
            return -np.expm1(-np.maximum(values[0], 0) * values[1])

        def one(*numbers: float) -> float:
            try:
                return float(function.compute(*numbers))
            except (ValueError, ArithmeticError, TypeError):
                return float("nan")

        return np.vectorize(one)(*values)

    def _draw(self, name: str, values: list[Any]) -> Any:
        import numpy as np

        random = self._random
        if name == "histogram":
            edges, weights = ([float(np.mean(v)) for v in part] for part in ([values[0], *values[1::2]], values[2::2]))
            return np.interp(random.random(self._size), np.cumsum([0, *weights]) / sum(weights), edges)
        if name == "lognormal-deviate" and len(values) == 3:
            values = list(np.vectorize(lognormal_shape)(*values))
        return getattr(random, name.removesuffix("-deviate"))(*values, self._size)
