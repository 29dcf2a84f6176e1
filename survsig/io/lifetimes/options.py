"""What the caller says about a table of lifetimes. `read_lifetimes` describes each option."""

from dataclasses import dataclass
from typing import Any

from survsig.errors import InputError
from survsig.io.tables.numerals import checked_decimal

IF_IT_IS_IDLE = "if it does not matter, list it in ignore="


@dataclass(frozen=True)
class Options:
    time: Any = None
    status: Any = None
    failed: Any = None
    count: Any = None
    censored: Any = None
    left_censored: Any = None
    interval_censored: Any = None
    start: Any = None
    end: Any = None
    as_of: Any = None
    day_first: bool | None = None
    lower: Any = None
    upper: Any = None
    entry: Any = None
    cutoff: Any = None
    failure_times: Any = None
    censored_times: Any = None
    failure_counts: Any = None
    censored_counts: Any = None
    at_risk: Any = None
    remaining: Any = None
    gaps: Any = None
    inspections: Any = None
    unit: str | None = None
    written_in: str | None = None
    where: Any = None
    ignore: Any = None
    summaries: bool | None = None
    header: bool | None = None
    decimal: str | None = None
    sheet: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        checked_decimal(self.decimal)
        for key in ("day_first", "summaries"):
            if getattr(self, key) not in (None, True, False):
                raise InputError(f"{key}={getattr(self, key)!r:.40} must be true or false")
        for key in ("unit", "written_in"):
            if not isinstance(getattr(self, key), str | None):
                raise InputError(f"{key}={getattr(self, key)!r:.40} must be a name, such as 'hours'")

    @property
    def has_codes(self) -> bool:
        codes = (self.failed, self.censored, self.left_censored, self.interval_censored)
        return any(code is not None for code in codes)
