"""The SurvivalSignature class."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from survsig.errors import InputError, listing, warn
from survsig.signature import cells, json_format, samaniego, table
from survsig.signature.drawing import draw_signature
from survsig.structure.components import DEFAULT_TYPE
from survsig.util.arrays import Cells, Exact, Floats, read_only
from survsig.util.figures import axes_or_current, notebook_html
from survsig.util.files import PathLike, naming_the_file, read_text, require_writable, write_whole
from survsig.util.names import distinct_names, one_or_many

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_AGREEMENT = 1e-9
# Up to this many states in a cell, 1 - value keeps at least three digits of any failure probability.
_MOST_STATES_FOR_SUBTRACTION = 10**12


# The subclasses that tables and files can hold. Each enters itself, so that this module need not know them.
_FORMS: dict[str, type["SurvivalSignature"]] = {}


class Learnt(NamedTuple):
    """Each of a signature's bounds fails with at most the probability ``tail``. ``again`` gives those for another."""

    tail: float
    again: Callable[[float], "SurvivalSignature"] | None = None


class SurvivalSignature:
    """``values[l1, ..., lK]`` is the probability that the system works if just ``lk`` components of each type k work.

    Made by `survival_signature`, or from an array with one axis for each type. Entries may be floats, Fractions
    or text such as "1/3". Give ``failure`` as well if the values are floats too close to 1 to imply it.

    >>> two_in_parallel = SurvivalSignature(["pump"], [0, 1, 1])
    >>> two_in_parallel.sizes, two_in_parallel.failure
    ((2,), array([1., 0., 0.]))
    """

    _learnt: Learnt | None = None

    def __init_subclass__(cls, form: str | None = None) -> None:
        if form is not None:
            _FORMS[form] = cls

    def __init__(self, types: Iterable[Any], values: Any, failure: Any = None) -> None:
        names = distinct_names(one_or_many(types), "type")
        given = cells.probabilities(values, "the signature")
        if given.ndim != len(names):
            raise InputError(f"the signature has {given.ndim} axes for the {len(names)} types {listing(names)}")
        counts = cells.counts_of(given) if given.dtype == object else cells.recognised_counts(given)
        shares = (given, 1 - given) if counts is None else cells.shares_of(counts)
        if failure is not None:
            stated = _complement(shares[0], failure)
            if counts is None or not np.allclose(stated, shares[1], rtol=_AGREEMENT, atol=0):
                shares = (given.astype(float), stated)
                counts = None
        elif counts is None and cells.most_states([n - 1 for n in given.shape]) > _MOST_STATES_FOR_SUBTRACTION:
            _warn_of_lost_digits(shares[1])
        self._fill(names, *shares, counts, None)

    def _fill(
        self,
        types: Iterable[str],
        values: Floats,
        failure: Floats,
        counts: Exact | Callable[[], Exact] | None,
        is_monotone: bool | None,
        method: str = "given",
    ) -> None:
        self._types = tuple(types)
        self._counts = counts
        self._is_monotone = is_monotone
        self._method = method
        self._values, self._failure = (read_only(np.ascontiguousarray(array)) for array in (values, failure))

    @classmethod
    def _unchecked(
        cls,
        types: Iterable[str],
        values: Floats,
        failure: Floats,
        counts: Exact | Callable[[], Exact] | None,
        is_monotone: bool,
        method: str = "exact",
    ) -> "SurvivalSignature":
        signature = cls.__new__(cls)
        signature._fill(types, values, failure, counts, is_monotone, method)
        return signature

    @staticmethod
    def _from_counts(types: Iterable[str], counts: Exact, method: str = "exact") -> "SurvivalSignature":
        signature = SurvivalSignature.__new__(SurvivalSignature)
        signature._fill(types, *cells.shares_of(counts), counts, None, method)
        return signature

    @property
    def types(self) -> tuple[str, ...]:
        return self._types

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of components of each type."""
        return tuple(length - 1 for length in self._values.shape)

    @property
    def method(self) -> str:
        """How it was got: "exact", "sample", "bounds", or "given" if it comes from the caller's own numbers."""
        return self._method

    @property
    def values(self) -> Floats:
        return self._values

    @property
    def failure(self) -> Floats:
        """``1 - values``, to full relative precision."""
        return self._failure

    @property
    def pessimistic(self) -> "SurvivalSignature":
        """The lowest signature that this may be: itself, unless it is a `BoundedSignature`."""
        return self

    @property
    def optimistic(self) -> "SurvivalSignature":
        return self

    def _limits_at(self, tail: float) -> "SurvivalSignature":
        """Bounds that each fail with at most this probability. Those of most signatures never do."""
        if self._learnt is None or self._learnt.again is None or tail == self._learnt.tail:
            return self
        return self._learnt.again(tail)

    @property
    def lower(self) -> Floats:
        return self.pessimistic.values

    @property
    def upper(self) -> Floats:
        return self.optimistic.values

    @property
    def is_precise(self) -> bool:
        """Whether there is one table of `values`, and not only bounds."""
        return True

    @property
    def is_monotone(self) -> bool:
        """Whether the system is monotone; for a bare table, whether it never falls as more components work."""
        if self._is_monotone is None:
            rises = (cells.rise(self._values, self._failure, axis) for axis in range(len(self._types)))
            self._is_monotone = all((rise >= 0).all() for rise in rises)
        return self._is_monotone

    def __repr__(self) -> str:
        axes = f"types {listing(self._types)} with sizes {listing(self.sizes)}"
        return f"<{type(self).__name__} of {axes}; {self._origin()}>"

    def _origin(self) -> str:
        return self._method

    def plot(self, ax: "Axes | None" = None, *, working: Mapping[Any, int] | None = None) -> "Axes":
        """A line for one type, or a heat map of two. ``working`` fixes other types, by default at all working."""
        # The limits of a sampled heat map are not drawn, and would take three times its memory.
        ends = (self.lower, self.upper) if len(self._types) == 1 else (self.pessimistic.values, self.optimistic.values)
        return draw_signature(axes_or_current(ax), self._types, [ends[0], self._values, ends[1]], working)

    def _repr_html_(self) -> str:
        return notebook_html(self, self.plot)

    def counts(self) -> Exact:
        """How many states of each cell work, as Python integers. A large system is counted on first use."""
        if self._counts is None:
            raise InputError("this signature is known only as floats: make it from a System or a table of fractions")
        if callable(self._counts):
            self._counts = self._counts()
        return read_only(self._counts)

    def fractions(self) -> Exact:
        """The values as exact Fractions."""
        return np.asarray(np.frompyfunc(Fraction, 2, 1)(self.counts(), cells.all_states(self._values.shape)))

    def to_frame(self, *, fractions: bool = False, failure: bool = False) -> "pd.DataFrame":
        """ReliabilityTheory's table. ``failure`` adds a column that keeps small failure probabilities."""
        import pandas as pd

        return pd.DataFrame(self._columns(fractions, failure))

    def _columns(self, fractions: bool, failure: bool) -> dict[str, Cells]:
        return table.to_columns(self._types, self._tables(fractions, failure))

    def _tables(self, fractions: bool, failure: bool) -> dict[str, Cells]:
        tables = {table.PROBABILITY: self.fractions() if fractions else self._values}
        if failure:
            tables[table.FAILURE] = 1 - tables[table.PROBABILITY] if fractions else self._failure
        return tables

    @staticmethod
    def from_frame(frame: "pd.DataFrame") -> "SurvivalSignature":
        """Read what `to_frame` or ReliabilityTheory writes, with floats or with fractions."""
        ends = table.frames_of_ends(frame)
        if table.is_sampled(frame):
            return _FORMS["sampled"]._from_frame(frame)
        return _joined([SurvivalSignature(*table.from_frame(end)) for end in ends])

    # How each of the `_FORMS` is read.
    _between: ClassVar[Callable[..., "SurvivalSignature"]]
    _from_frame: ClassVar[Callable[..., "SurvivalSignature"]]
    _from_fields: ClassVar[Callable[..., "SurvivalSignature"]]

    def save(self, path: PathLike, *, exact: bool = True) -> None:
        """Write versioned JSON. ``exact=False`` leaves out the exact counts, which can be slow and long."""
        require_writable(path)
        write_whole(path, self._json(exact))

    def _json(self, exact: bool) -> str:
        ends = [self] if self.pessimistic is self else [self.pessimistic, self.optimistic]
        return json_format.dumps(self._method, [end._stored(exact) for end in ends], self._learnt and self._learnt.tail)

    def _stored(self, exact: bool) -> json_format.Stored:
        counts = self.counts() if exact and self._counts is not None else None
        return json_format.Stored(self._types, self._values, self._failure, counts, self.is_monotone)

    @staticmethod
    def load(path: PathLike) -> "SurvivalSignature":
        text = read_text(path)
        with naming_the_file(path):
            method, types, shape, fields = json_format.opened(text)
            if method == "sample":
                return _FORMS["sampled"]._from_fields(tuple(distinct_names(types, "type")), shape, fields)
            signature = _joined([_restored(*stored, method) for stored in json_format.ends_of(types, shape, fields)])
            if (tail := json_format.tail_of_bounds(fields)) is not None:
                signature._learnt = Learnt(tail)
            return signature

    def samaniego(self) -> Floats:
        """Samaniego's signature, with the components of all types taken as alike."""
        if self._counts is not None:
            return self.samaniego_fractions().astype(float)
        self._require_one_failure()
        return samaniego.from_floats(self._values, self._failure)

    def samaniego_fractions(self) -> Exact:
        counts = self.counts()
        self._require_one_failure()
        return samaniego.from_counts(counts)

    @staticmethod
    def from_samaniego(signature: Iterable[Any], type_name: str = DEFAULT_TYPE) -> "SurvivalSignature":
        return SurvivalSignature([type_name], *samaniego.to_tables(one_or_many(signature)))

    def _require_one_failure(self) -> None:
        if not self.is_monotone:
            raise InputError("Samaniego's signature needs a monotone system, and this one is not")
        if self._values.ravel()[0] > 0 or self._failure.ravel()[-1] > 0:
            fault = "works with every component failed" if self._values.ravel()[0] > 0 else "fails with all working"
            raise InputError(f"the system {fault}, so it has no Samaniego's signature")


def _joined(ends: list[SurvivalSignature]) -> SurvivalSignature:
    return ends[0] if len(ends) == 1 else _FORMS["bounded"]._between(*ends)


def _restored(
    types: Iterable[str], values: Floats, failure: Floats, counts: Exact | None, is_monotone: bool, method: str
) -> SurvivalSignature:
    values = cells.probabilities(values, '"values"').astype(float)
    failure = _complement(values, failure)
    if counts is not None:
        _require_agreement(counts, values, failure)
    return SurvivalSignature._unchecked(distinct_names(types, "type"), values, failure, counts, is_monotone, method)


def _complement(values: Floats, failure: Any) -> Floats:
    stated = cells.probabilities(failure, "the failure table").astype(float)
    if stated.shape != values.shape:
        raise InputError(f"the failure table has shape {stated.shape} and the values {values.shape}: make them equal")
    wrong = np.argwhere(np.abs(values + stated - 1) > _AGREEMENT)
    if len(wrong):
        raise InputError(f"the value and the failure probability at {wrong[0].tolist()} do not sum to 1")
    return stated


def _require_agreement(counts: Exact, values: Floats, failure: Floats) -> None:
    wrong = counts > cells.all_states(counts.shape)
    if not wrong.any():
        wrong |= ~np.isclose([values, failure], cells.shares_of(counts), rtol=_AGREEMENT, atol=1e-290).all(axis=0)
    if wrong.any():
        raise InputError(f"the count at {np.argwhere(wrong)[0].tolist()} contradicts its value: the file is damaged")


def _warn_of_lost_digits(failure: Floats) -> None:
    if (failure < 1e-12).sum() > 1:
        warn(
            "floats near 1 cannot hold failure probabilities below 1e-15, and this table may have lost some: "
            "write it with failure=True (--failure) or fractions=True (--fractions)"
        )
