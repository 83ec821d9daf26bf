"""What is checked of the statements about the model as a whole: its mission time, hazards and common causes."""

from dataclasses import replace

from ..diagnostics import Code, Report, suggest
from ..model.expressions import NEVER, Logic
from ..model.system import DEFAULT_MISSION_HOURS, UNQUANTIFIED, CommonCause, Hazard, Model, Targets
from .merge import merged
from .statements import Annotations, Entry, Whole

NO_CAUSE = Logic(NEVER)  # of a hazard until some file gives one; known by its identity
RISK_CLASSES = ("severity", "exposure", "controllability")
_OLD_STARTER = (
    "# Annotations. Lay them over the model with `hiphops analyze MODEL -a THIS_FILE`.\n"
    "format: 1\nmission_time: 10000 h\n"
)


def overlay_settings(model: Model, overlay: Annotations, report: Report) -> Entry:
    """The overlay's statements about the model.

    Version 0.1.0 wrote the default mission time into the files that it generated, where it shortens a model's own. In the
    untouched head of a starter that is no statement of the user's; elsewhere it may be.
    """
    settings = overlay.settings
    _warn_of_kept_targets(model, merged(model, settings.statements), report)
    time = next((own for own in settings.statements if isinstance(own, Whole) and own.key == "mission_time"), None)
    if not (time and time.value == DEFAULT_MISSION_HOURS < model.mission_time):
        return settings
    hours = f"{model.mission_time:,.10g} h"
    if time.span and time.span.source.text.startswith(_OLD_STARTER):
        message = f"`mission_time` is still the starter's default here, so the model's {hours} stays"
        report.add(Code.DOUBTFUL_OVERRIDE, message, time.span, "delete the line, or write `10000 hours` if it is meant")
        return replace(settings, statements=[own for own in settings.statements if own is not time])
    message = f"`mission_time` is shortened from {hours} to the default of 10,000 h"
    report.add(Code.DOUBTFUL_OVERRIDE, message, time.span, "delete the line, unless that is meant")
    return settings


def _warn_of_kept_targets(before: Model, after: Model, report: Report) -> None:
    for name, old in before.hazards.items():
        new = after.hazards[name]
        if old.level and new.level != old.level and new.targets == old.targets != Targets():
            message = f"`{name}` becomes ASIL {new.level} in a later file, and keeps its own `targets` in place of that ASIL's"
            report.add(Code.DOUBTFUL_OVERRIDE, message, new.span, "give `targets` there too, or delete these")


def checked_settings(model: Model, report: Report) -> Model:
    """A record may be spread over several files, so it can be judged only after the last.

    A sheet may give the ASIL of a goal that the model lacks. That goal is left out, with a warning.
    """
    hazards = {}
    for name, hazard in model.hazards.items():
        if hazard.cause is NO_CAUSE and hazard.span and hazard.span.place:
            message = f"`{name}` is not a hazard of the model, so it is not analysed"
            report.add(
                Code.UNREAD_DATA,
                message,
                hazard.span,
                suggest(name, model.hazards.keys() - {name}) or "give its `logic`",
            )
        else:
            hazards[name] = hazard
            _check_hazard(name, hazard, report)
    for cause in model.common_causes.values():
        _check_common_cause(cause, report)
    return replace(model, hazards=hazards)


def _check_hazard(name: str, hazard: Hazard, report: Report) -> None:
    missing = [key for key in RISK_CLASSES if getattr(hazard, key) is None]
    if hazard.cause is NO_CAUSE:
        report.add(
            Code.MISSING, f"the hazard `{name}` needs `cause`", hazard.span, "is its name spelt as in the model?"
        )
    elif not hazard.asil and 0 < len(missing) < len(RISK_CLASSES):
        report.add(Code.MISSING, f"the hazard needs `{missing[0]}` too, or an `asil`", hazard.span)
    elif hazard.asil and not missing and (derived := replace(hazard, asil=None).level) != hazard.asil:
        message = f"the hazard says ASIL {hazard.asil}, but its three classes give {derived}"
        report.add(Code.BAD_VALUE, message, hazard.span)


def _check_common_cause(cause: CommonCause, report: Report) -> None:
    if bool(cause.members) != (cause.beta is not None):
        report.add(Code.MISSING, "a beta-factor group needs both `members` and `beta`", cause.span)
    elif cause.members and (cause.causes or cause.law != UNQUANTIFIED):
        message = "a beta-factor group takes its figures from its members, and has no `causes`"
        report.add(Code.BAD_VALUE, message, cause.span)
