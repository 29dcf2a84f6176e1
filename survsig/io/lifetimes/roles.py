"""Which column plays which part. Every column has one role, or is left over and must be accounted for."""

import numbers
from collections.abc import Sequence

from survsig.errors import InputError, listing
from survsig.io.lifetimes.dates import is_date
from survsig.io.lifetimes.options import Options
from survsig.io.lifetimes.table import Column, Table
from survsig.util.names import one_or_many

# The roles of columns that hold ages, with those that best tell the unit first.
AGE_ROLES = ("time", "upper", "end", "failure_times", "lower", "censored_times", "start", "entry", "cutoff")
COUNT_ROLES = ("failure_counts", "censored_counts", "at_risk", "remaining")
_ROLES = (*AGE_ROLES, *COUNT_ROLES, "status", "count", "gaps", "inspections")
_LISTS = ("failure_times", "censored_times")
_EXCLUSIVE = (
    (("time", "upper", *_LISTS), ("start", "end")),
    (_LISTS, ("time", "lower", "upper", "status", "gaps", "entry", "cutoff", *COUNT_ROLES)),
    (COUNT_ROLES, ("status", "gaps", "start", "end", "entry", "cutoff")),
    (("gaps", "inspections"), ("lower", "upper", "entry", "cutoff")),
    (("inspections",), ("gaps", "count", *_LISTS)),
)


class Roles:
    """``constants`` holds the options that give one value for all rows, in place of a column."""

    def __init__(self, table: Table, options: Options) -> None:
        self.table, self.options = table, options
        self.names: dict[str, list[str]] = {}
        self.constants: dict[str, object] = {}
        for role in _ROLES:
            if (given := getattr(options, role)) is None or given is False:
                continue
            if _is_constant(role, given) and table.find(given) is None:
                self.constants[role] = given
                continue
            for name in one_or_many(given) if role == "end" else [given]:
                self.take(role, table.named(name, role))
        if options.written_in is not None and (units := table.find(options.written_in)) and units.kind == "text":
            self.take("written_in", units)

    def take(self, role: str, column: Column) -> None:
        for other, names in self.names.items():
            # A date of failure both ends a life and, by being there, gives the status.
            if column.name in names and {role, other} != {"end", "status"}:
                raise InputError(f"{other}= and {role}= must name different columns")
        self.names.setdefault(role, []).append(column.name)

    def get(self, role: str) -> Column | None:
        return self[role] if role in self.names else None

    def __getitem__(self, role: str) -> Column:
        return self.all(role)[0]

    def all(self, *roles: str) -> list[Column]:
        return [self.table.columns[name] for role in roles for name in self.names.get(role, ())]

    def has(self, *roles: str) -> bool:
        return any(role in self.names or role in self.constants for role in roles)

    def is_open(self, role: str) -> bool:
        """Neither found yet, nor named or denied by the caller."""
        return not self.has(role) and getattr(self.options, role) is None

    @property
    def free(self) -> list[Column]:
        used = {name for names in self.names.values() for name in names}
        return [column for name, column in self.table.columns.items() if name not in used]

    @property
    def free_numbers(self) -> list[Column]:
        return [column for column in self.free if column.is_numeric]

    def require_one_layout(self) -> None:
        for some, others in _EXCLUSIVE:
            for one, other in ((a, b) for a in some for b in others if self.has(a) and self.has(b)):
                raise InputError(
                    f"{self._shown(one)} and {self._shown(other)} belong to different layouts: leave one out, "
                    "or list its column in ignore="
                )
        if self.has("inspections") and (self.get("inspections") is None) != self.has(*COUNT_ROLES):
            raise InputError(
                "inspections= is True for a life table, whose failure_counts= were found at each row's time; "
                "or it names the column of units, if each row is the inspection of one"
            )

    def _shown(self, role: str) -> str:
        return f"{role}={self.get(role) or self.constants[role]!r}"

    def __str__(self) -> str:
        roles = (role for role in (*_ROLES, "written_in") if role in self.names)
        return ", ".join(f"{role} from {listing(self.names[role])}" for role in roles)


def _is_constant(role: str, given: object) -> bool:
    if given is True:
        return role in ("gaps", "inspections")
    if isinstance(given, numbers.Real):
        return role in ("at_risk", "entry", "cutoff", "start")
    return role in ("start", "entry", "cutoff") and is_date(str(given))


def only(candidates: Sequence[Column], what: str, keyword: str) -> Column:
    if len(candidates) != 1:
        raise InputError(f"any of the columns {listing(candidates)} could hold {what}: name it with {keyword}=")
    return candidates[0]
