"""Knows the customary headers of an FMEDA by their words, in English and German."""

import re
from typing import NamedTuple

LATENT = re.compile(
    r"laten|\b(mpf|dpf|lfm?|mpfl|another|other|second)\b|\b(multi\w*|dual|double|two) ?(point|fault)|[ck]ombination|indire[ck]t"
    r"|mehrfach|mehrpunkt|zweifach|doppel|weitere|zweite|andere|schlafend"
)
SINGLE = re.compile(r"single|\b(spfm?|rf|alone|itself|own|allein\w*|dire[ck]t\w*)\b|residual|einfach|einzel|\brest")
_UNPROTECTED = re.compile(
    r"\b(absence|without|w o|no|ohne|abwesenheit|fehlen\w*)\b.*?(mechanism\w*|sms?\b|measures?|nahme\w*)"
)
_VIOLATES = re.compile(r"violat|verletz|dangerous|gefährlich|\bpvsg\b")
_RELATED = re.compile(
    r"safety (relat|relev|critical)|relevant (for|to) safety|(include|consider)\w* in (the )?calc"
    r"|sicherheits ?(relevan|bezogen|bezug|gerichtet)|^sr\b"
)
_COVERAGE = re.compile(r"coverage|\b(dc|fmc|cov)\b|^k (rf|mpf|lf)\b|deckung|effectiveness|wirksamkeit")
_SHARE = re.compile(
    r"^of (the )?(failure |total )?(rate|fit|λ)|distrib|\b(share|fraction|percent\w*|proportion|portion|split|ratio|fmd|dist)\b"
    r"|anteil|verteilung|aufteilung"
)
_RATE = re.compile(r"\b(rates?|fits?|fpmh|fr)\b|λ|lambda|(ausfall|fehler)rate")
_MECHANISM = re.compile(
    r"mechanism|\b(sms?|measures?|means|diagnostics?|diagnose|protection|(protected|covered|detected) by)\b|massnahme"
)
_MODE = re.compile(
    r"\b(modes?|fm)\b|(fehler|ausfall)(art|mod|bild|typ)|^(fehler|ausfall|failure|(failure|fault) type|type of (failure|fault))$"
)
_BLOCK = re.compile(
    r"\b(components?|parts?|elements?|devices?|item name|block|ref ?des\w*|designator)\b|bauteil|komponente|bauelement|baugruppe"
)
_PERHAPS_A_BLOCK = ("name", "ref", "reference", "bezeichnung", "benennung", "referenz")
_QUANTITY = re.compile(r"^(no|number) of|\b(count|qty|quantity|anzahl|menge|stückzahl)\b")
_SAFE = re.compile(r"\b(safe|sicher\w?\w?)\b")
_NEGATED = re.compile(r"\b(not|non|nicht|un(covered|detected)|keine?)\b")
# With one of these, a column is about another one, or holds something else than the figure that counts.
_ANOTHER_THING = re.compile(
    r"source|comment|remark|\bnotes?\b|reason|rationale|justif|evidence|stated|target|required|planned|previous|\bold\b|\bmax"
    r"|effects?\b|cause$|status|\btest|time|interval|metric|quelle|bemerkung|kommentar|begründung|\bsoll|zielwert|geplant"
    r"|auswirkung|\b[a-z]*\d"
)
_OF_A_PART = re.compile(
    r"\b(type|value|number|no|nr|class|function|descr\w+|package|supplier)\b|typ\b|nummer|wert|beschreibung"
)
_FILLER = re.compile(
    r"a|an|the|of|to|in|is|it|be|by|or|and|for|from|with|wrt|w|r|t|s|y|n|x|vs|on|per|that|this|has|have|may|can|could|does|being"
    r"|l|ref|yes|no|name|id|hw|hardware|safety|goal|sg|failures?|faults?|point|multi\w*|dual|potential\w*|lead|leads|respect|against"
    r"|allowing|prevent\w*|detection|considered|calculations?|independent|base|basic|related|relevant|regarding|together"
    r"|de[rsnm]|die|das|eine?[mnrs]?|zur?|vo[nm]|mit|im|für|oder|und|bei|bzgl|gegen|kann|ja|nein|fehler\w*|sicherheitsziel\w*"
    r"|verhinder\w+|berücksichtig\w+|berechnung\w*|unabhängig\w*|führen|potenzi\w+|bezüglich|hinsichtlich"
)
_KNOWN = (LATENT, SINGLE, _VIOLATES, _RELATED, _COVERAGE, _SHARE, _RATE, _MECHANISM, _MODE, _BLOCK, _QUANTITY, _SAFE)


class Guess(NamedTuple):
    """It is sure if the header has no word that is unknown."""

    key: str
    is_sure: bool


def guess(words: str) -> Guess | None:
    """`words` are in lower case, between single spaces."""
    if words in _PERHAPS_A_BLOCK:
        return Guess("block", False)
    words = _UNPROTECTED.sub("alone", re.sub(r"\b2nd\b", "second", words))
    if _ANOTHER_THING.search(words) or _NEGATED.search(words) or not (key := _key(words)):
        return None
    return Guess(key, all(_FILLER.fullmatch(word) or any(own.search(word) for own in _KNOWN) for word in words.split()))


def _key(words: str) -> str:
    is_latent, is_single = bool(LATENT.search(words)), bool(SINGLE.search(words))
    if _SAFE.search(words):
        return ""
    if _COVERAGE.search(words):
        return "" if is_latent and is_single else "dc_latent" if is_latent else "dc_single"
    if _SHARE.search(words):
        return "" if is_latent or is_single else "share"
    if _RATE.search(words):
        return _rate_key(words, is_latent, is_single)
    if _RELATED.search(words):
        return "safety_related"
    if _MECHANISM.search(words):
        return "latent_mechanism" if is_latent else "mechanism"
    if is_latent or is_single or _VIOLATES.search(words):
        return "latent" if is_latent else "single_point"
    if _QUANTITY.search(words):
        return "quantity"
    if _MODE.search(words):
        return "mode"
    return "block" if _BLOCK.search(words) and not _OF_A_PART.search(words) else ""


def _rate_key(words: str, is_latent: bool, is_single: bool) -> str:
    if is_latent:
        return "latent_rate" if re.search(r"laten|\b(lf|mpfl|mpf l)\b", words) and not is_single else ""
    if is_single:
        return "residual_rate"
    if _RELATED.search(words) or _VIOLATES.search(words) or re.search(r"detected|perceived|transient|repair", words):
        return ""
    return "block_rate" if _BLOCK.search(words) and not names_a_mode(words) else "rate"


def names_a_mode(words: str) -> bool:
    return bool(_MODE.search(words))
