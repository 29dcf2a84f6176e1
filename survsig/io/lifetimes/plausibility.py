"""Signs that the columns which were used hold something other than lives."""

import contextlib

import numpy as np

from survsig.errors import InputError, listing, warn
from survsig.io.lifetimes import headings
from survsig.io.lifetimes.clock import Clock
from survsig.io.lifetimes.histories import question_running_totals
from survsig.io.lifetimes.options import Options
from survsig.io.lifetimes.pairs import end_rank, span_columns
from survsig.io.lifetimes.records import Records
from survsig.io.lifetimes.refusals import lacks_status
from survsig.io.lifetimes.roles import COUNT_ROLES, Roles
from survsig.io.lifetimes.time_units import SECONDS
from survsig.structure.graphs.link_columns import bare

_MOST_UNITS_FAILING_TOGETHER = 1000
_DEVIATION_OF_LOG_LIFE = np.pi / np.sqrt(6)  # for exponential lives


def question_the_reading(roles: Roles, clock: Clock, records: Records) -> None:
    _question_totals(roles, records)
    _question_grouped_failures(roles, records)
    _question_last_date(roles)
    _question_durations_of_work(roles)
    question_running_totals(roles, records)
    with contextlib.suppress(InputError):  # dates that cannot be read are no evidence
        _compare_with_dates(roles, clock, records)


def _question_durations_of_work(roles: Roles) -> None:
    """A list of jobs or outages has no failures and survivors, and its durations are those of the work."""
    time = roles.get("time")
    if time is None or roles.options.time is not None or time.says(headings.FAILURE):
        return
    of_work = [column for column in roles.free if column.says(headings.WORK)]
    has_both_dates = sum(column.kind == "date" for column in of_work) > 1
    is_neutral = set(time.words.split()) <= {"duration", "time", "total", "hours", "hrs", "h", "min", "minutes", "days"}
    if lacks_status(roles) and is_neutral and (has_both_dates or (of_work and "duration" in time.words)):
        warn(
            f"the lives are taken from {time}, which beside {listing(of_work)} could be the length of a job or an "
            f"outage: confirm with time={time}, or name the dates of failure with time= and the units with gaps="
        )


def _question_totals(roles: Roles, records: Records) -> None:
    times, count = records.lower, roles.get("count")
    is_plain = roles.has("time") and not roles.has("status", "gaps", "lower", *COUNT_ROLES)
    is_sum = len(times) > 3 and times[-2] and np.isclose(times[-1], times[:-1].sum(), rtol=1e-9, atol=0)
    if is_plain and is_sum and roles.options.summaries is None:
        warn(
            f"line {roles.table.lines[-1]} is read as a failure, but is the sum of the others: remove it if it is "
            "their total, or else give summaries=False"
        )
    is_assumed = count is not None and roles.options.count is None and bare(count.name) == "n"
    if is_assumed and records.counts.min() >= _MOST_UNITS_FAILING_TOGETHER:
        warn(f"the column {count} is taken to count units: confirm with count=, or name it with time= if it is cycles")


def _question_grouped_failures(roles: Roles, records: Records) -> None:
    """Failures that share a time were often only found then. Counting them at that time makes the lives too long."""
    if not (roles.has(*COUNT_ROLES) and roles.is_open("inspections")) or roles.has("lower", "count"):
        return
    is_exact = (records.lower == records.upper) & (records.upper > 0)
    times, counts = records.upper[is_exact], records.counts[is_exact]
    if not counts.any() or counts.sum() < 2 * np.count_nonzero(counts) or (np.diff(times) <= 0).any():
        return
    middles = (times + np.append(0, times[:-1])) / 2
    # The mean shift of the lives' logarithms matters once it passes its standard error.
    if counts @ np.log(times / middles) > _DEVIATION_OF_LOG_LIFE * np.sqrt(counts.sum()):
        warn(
            f"the {counts.sum():,.0f} failures count at just {np.count_nonzero(counts)} times of {roles['time']}. If "
            "each row's failures happened since the row before, give inspections=True; if at its time, "
            "inspections=False"
        )


def _question_last_date(roles: Roles) -> None:
    """A log with no status may give its own date as the end of the units that still run."""
    if not (roles.has("end") and lacks_status(roles)) or roles.options.as_of is not None or len(roles.all("end")) > 1:
        return
    end = roles["end"]
    if end.kind == "date" and end_rank(end) == 1 and all(end.filled):
        moments = Clock(roles).moments(end)
        if (latest := (moments == moments.max()).sum()) > 1:
            last = end.cells[int(moments.argmax())]
            warn(
                f"{latest} units end on the last date of {end}, and count as failures: give as_of={last!r} if they "
                "were still running, or status=False if all failed"
            )


def _compare_with_dates(roles: Roles, clock: Clock, records: Records) -> None:
    """A time that exceeds the span of its dates, or is tiny and unrelated to it, is something else."""
    if not roles.has("time") or roles.options.time is not None or roles.has("gaps", "lower", *COUNT_ROLES):
        return
    starts, ends = span_columns(roles, ("date",))
    if not starts or not ends or clock.unit is None or (size := clock.unit.size_in(SECONDS)) is None:
        return
    dated = Clock(Roles(roles.table, Options(start=starts[0].name, end=ends[0].name)))
    spans = dated.moments(ends[0]) - dated.moments(starts[0])
    if (is_known := spans > 0).sum() < 2:
        return
    spans, times = spans[is_known], records.lower[is_known] * float(size)
    is_related = times.std() > 0 and spans.std() > 0 and np.corrcoef(times, spans)[0, 1] > 0.8
    is_too_long = np.median((times - float(size)) / (spans + 86_400)) > 1.05
    is_constant = len(times) > 2 and np.ptp(times) == 0 < np.ptp(spans) and not records.is_survivor.all()
    if is_too_long or is_constant or (np.median(times / spans) < 0.01 and not is_related):
        warn(
            f"the lives are taken from {roles['time']}, which does not fit the dates: confirm with "
            f"time={roles['time']}, or give start={starts[0]}, end={ends[0]}"
        )
