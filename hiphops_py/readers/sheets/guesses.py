"""Checks the columns that are known only by their words against their cells, and against each other."""

from collections import Counter
from collections.abc import Callable

from ...model.quantities import parse_coverage, parse_flag, parse_time, split_unit
from .headers import Heading, Vocabulary, plain
from .tables import Table, lack_of_value
from .words import Guess, names_a_mode

FLAGS = ("safety_related", "single_point", "latent", "perceived")
# Other things go by these names too, so such a column is left unread, with a warning, where it does not fit.
_OPTIONAL = (
    *("designator", "source", "rationale", "safe_reason", "requirements", "safe_state"),
    *("interval", "handling_time", "ftti", "perceived", "safe_fraction"),
)
_OUTCOMES = dict.fromkeys(("dangerous", "gefährlich", "dd", "du"), "yes") | dict.fromkeys(
    ("safe", "sicher", "sd", "su"), "no"
)
_FLAG_WORDS = {
    "single_point": _OUTCOMES | {"spf": "yes", "rf": "yes"},
    "latent": {"mpf": "yes", "dpf": "yes"},
    "safety_related": {"sr": "yes", "nsr": "no"},
}
_RESULT_OF = {"single_point": "residual_rate", "latent": "latent_rate"}
_SECOND = {"dc_single": "dc_latent", "mechanism": "latent_mechanism"}


def as_flag(key: str, text: str) -> str:
    return _FLAG_WORDS.get(key, {}).get(text.lower(), text)


def settled_guesses(table: Table, headings: dict[int, Heading], vocabulary: Vocabulary) -> dict[int, Heading]:
    """A guess gives way to a header that is known exactly, and two guesses at one column are both dropped."""
    headings = {at: own for at, heading in headings.items() if (own := _fitted(table, at, heading, vocabulary))}
    _tell_apart(table, headings, vocabulary)
    exact = {heading.key for heading in headings.values() if not heading.guess}
    sure = {heading.key for heading in headings.values() if heading.guess and heading.guess.is_sure}
    headings = {
        at: own
        for at, own in headings.items()
        if not own.guess or (own.key not in exact and (own.guess.is_sure or own.key not in sure))
    }
    counts = Counter(heading.key for heading in headings.values())
    headings = {at: heading for at, heading in headings.items() if not heading.guess or counts[heading.key] == 1}
    if "single_point" not in counts and "single_point" not in vocabulary.mapped:
        for at in sorted(table.headers.keys() - headings.keys()):
            if (texts := table.texts(at)) and all(text.lower() in _OUTCOMES for text in texts):
                return headings | {at: _unsure("single_point")}
    return headings


def _unsure(key: str, unit: str = "") -> Heading:
    return Heading(key, unit, guess=Guess(key, False))


def _tell_apart(table: Table, headings: dict[int, Heading], vocabulary: Vocabulary) -> None:
    """Of two rates, the one that is not the mode's is the part's. Of two coverages, the one after the latent tick is latent."""
    places: dict[str, list[int]] = {}
    for at, heading in sorted(headings.items()):
        places.setdefault(heading.key, []).append(at)
    rates = places.get("rate", [])
    others = [at for at in rates if not names_a_mode(plain(table.headers[at]))]
    if len(rates) == 2 and len(others) == 1 and "block_rate" not in places and "rate" not in vocabulary.mapped:
        headings[others[0]] = _unsure("block_rate", headings[others[0]].unit)
    for key, second in _SECOND.items():
        own = places.get(key, [])
        if len(own) == 2 and second not in places and any(own[0] < at < own[1] for at in places.get("latent", ())):
            headings[own[1]] = _unsure(second, headings[own[1]].unit)


def _fitted(table: Table, at: int, heading: Heading, vocabulary: Vocabulary) -> Heading | None:
    """The heading, if most of its cells are of its kind. Numbers under `SPF` are the sheet's results, and no ticks."""
    key = heading.key
    if key in vocabulary.mapped:
        return heading
    if key in _OPTIONAL and not heading.qualifier:
        heading = heading._replace(guess=Guess(key, True))
    if not heading.guess and key not in _RESULT_OF:
        return heading
    texts = [text for text in table.texts(at) if not lack_of_value(text)]
    if key in FLAGS and not _mostly(lambda text: parse_flag(as_flag(key, text)), texts):
        if key in _RESULT_OF and _mostly(split_unit, texts):
            return _unsure(_RESULT_OF[key])
        return None if heading.guess else heading
    if key in ("interval", "handling_time", "ftti"):  # a bare 100 would be hours, where milliseconds are meant
        has_unit = (
            heading.unit or table.unit_under(at) or table.unit_above(at) or not any(t[-1].isdigit() for t in texts)
        )
        return heading if has_unit and _mostly(parse_time, texts) else None
    if key.startswith("dc_"):
        return heading if _mostly(lambda text: text[0].isdigit() or parse_coverage(text), texts) else None
    if key.endswith("rate") or key in ("share", "quantity", "safe_fraction"):
        return heading if _mostly(split_unit, texts) else None
    return heading


def _mostly(parse: Callable[[str], object], texts: list[str]) -> bool:
    wrong = 0
    for text, count in Counter(texts).items():
        try:
            parse(text)
        except ValueError:
            wrong += count
    return 2 * wrong <= len(texts)
