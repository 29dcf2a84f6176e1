"""The usual slips in a study's model of a repaired or tested component, in the study's own words."""

from survsig.errors import InputError, warn
from survsig.study.schema import StudyTable

_RESTORING = ("mttr", "repair", "repair_time", "test_interval")
_CONSTANTS = ("probability", "failure_probability")
_LIVES = ("distribution", "inference", *_CONSTANTS)
_RATES = ("rate", "failure_rate", "lambda", "lambda_d", "lambda_du")
_ONLY_BOUNDS = ("npi", "bayes", "prior_set")


def refuse_slips(table: StudyTable) -> None:
    restoring = [key for key in _RESTORING if key in table]
    if "mtbf" in table and set(table) <= {"mtbf", "crews", "common_cause"}:
        raise InputError(
            f"{table.name} has an mtbf, and does not say what follows a failure: add mttr or test_interval; or, if "
            'it is never repaired, give distribution = "exponential" and write mean for mtbf'
        )
    if not restoring:
        return
    if constants := [key for key in _CONSTANTS if key in table]:
        raise InputError(
            f"{table.path(constants[0])} is the same at all times, and cannot go with {restoring[0]}: give mtbf in "
            f"its place, or leave out {restoring[0]}"
        )
    if "crews" in table and "test_interval" in table:
        raise InputError(
            f"{table.path('crews')} cannot go with test_interval: leave it out, and count any wait for a crew in mttr"
        )
    rates = [key for key in _RATES if key in table]
    if rates and not any(key in table for key in (*_LIVES, "mtbf")):
        raise InputError(
            f"{table.path(rates[0])} is not known by itself: for a constant failure rate, give distribution = "
            '"exponential" and rate'
        )
    if (inference := str(table.get("inference", str, default="")).strip().lower()) in _ONLY_BOUNDS:
        raise InputError(
            f'{table.path(restoring[0])} needs a distribution of the life, and inference = "{inference}" gives none: '
            'use inference = "fit" with a family, such as family = "weibull"'
        )


def question_short_life(table: StudyTable) -> None:
    if "mtbf" not in table:
        return
    longest = table.range("mtbf")[1]
    for key in _RESTORING:
        if key != "repair" and key in table and longest < table.range(key)[0]:
            warn(
                f"{table.path('mtbf')} = {longest:g} is shorter than its {key}, so these components are down for much "
                "of the time: check that both are times in the same unit, and that the mtbf is not a failure rate"
            )
