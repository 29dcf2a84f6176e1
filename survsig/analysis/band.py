"""The Band class."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from survsig.errors import InputError
from survsig.util.arrays import Floats, read_only
from survsig.util.figures import axes_or_current, notebook_html, tidy

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_DEEPEST_BELOW_THE_BAND = 1000


class ShownError(NamedTuple):
    """The confidence band that is shown with an estimate, wherever that is shown."""

    band: "Band"
    level: float


class Band:
    """A lower and an upper probability that a system works, at each of some times."""

    def __init__(self, times: Floats, bounds: Floats) -> None:
        self._times = read_only(times)
        self._bounds = read_only(bounds)

    @property
    def times(self) -> Floats:
        return self._times

    @property
    def lower(self) -> Floats:
        return self._bounds[0, 1, :]

    @property
    def upper(self) -> Floats:
        return self._bounds[1, 1, :]

    @property
    def failure_lower(self) -> Floats:
        """``1 - upper``, to full relative precision."""
        return self._bounds[1, 0, :]

    @property
    def failure_upper(self) -> Floats:
        """``1 - lower``, to full relative precision."""
        return self._bounds[0, 0, :]

    @property
    def sf(self) -> Floats:
        """The one probability of working, if the bounds coincide."""
        self._require_one("sf", "lower and upper")
        return self.lower

    @property
    def failure(self) -> Floats:
        """``1 - sf``, to full relative precision."""
        self._require_one("failure", "failure_lower and failure_upper")
        return self.failure_upper

    @cached_property
    def _shown_error(self) -> ShownError | None:
        return None

    @property
    def _error_band(self) -> "Band | None":
        return None if self._shown_error is None else self._shown_error.band

    def _is_one(self) -> bool:
        return np.array_equal(*self._bounds)

    def _require_one(self, name: str, instead: str) -> None:
        if not self._is_one():
            raise InputError(f"there are two curves, and so no single {name}: use {instead}")

    def __repr__(self) -> str:
        if len(self._times) != 1:
            return f"<{type(self).__name__} at {len(self._times)} times>"
        failed = _range_text(self._bounds[:, 0])
        works = _range_text(self._bounds[:, 1])
        if self._shown_error is not None:
            band, level = self._shown_error
            failed += f" ({100 * level:.10g}% confidence: {band.failure_lower[0]:.3g} to {band.failure_upper[0]:.3g})"
        return f"<{type(self).__name__} at time {self._times[0]:g}: works {works}, failed {failed}>"

    def _repr_html_(self) -> str | None:
        return notebook_html(self, self.plot) if len(self._times) > 1 else None

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self._columns())

    def _columns(self) -> dict[str, Floats]:
        bounds = ("lower", "upper", "failure_lower", "failure_upper")
        columns = {"time": self._times, **{name: getattr(self, name) for name in bounds}}
        if (band := self._error_band) is not None:
            columns |= {f"confidence_{name}": getattr(band, name) for name in bounds}
        return columns

    def plot(self, ax: "Axes | None" = None, *, failure: bool = False, **style: Any) -> "Axes":
        """Draw it; with ``failure``, as the failure probability on a log scale. ``style`` goes to the lines."""
        ax = tidy(axes_or_current(ax))
        earlier = ax.get_ylim() if ax.get_yscale() == "log" and ax.has_data() else None
        in_order = np.argsort(self._times)
        times = self._times[in_order]
        worst, best = self._bounds[:, int(not failure), in_order]
        style = {"marker": "o" if len(times) == 1 else "", **style}
        (line,) = ax.plot(times, worst, **style)
        if not self._is_one():
            ax.add_line(other := type(line)(times, best))
            other.update_from(line)
            other.set_label("_the other bound")
            ax.fill_between(times, worst, best, color=line.get_color(), alpha=0.2, linewidth=0)
            if len(times) == 1:
                ax.vlines(times, worst, best, color=line.get_color())
        if (band := self._error_band) is not None:
            limits = band._bounds[:, int(not failure), in_order]
            ax.fill_between(times, limits[0], limits[1], color=line.get_color(), alpha=0.2, linewidth=0)
        ax.set(xlabel="Time", ylabel=f"Probability that the system {'has failed' if failure else 'works'}")
        if failure and worst.any():
            highest = worst if band is None else band.failure_upper
            foot = max(np.min(best, where=best > 0, initial=1), highest[highest > 0].min() / _DEEPEST_BELOW_THE_BAND)
            ends = [min(foot, highest[highest > 0].min()) / 1.5, 1.5 * highest.max(), *(earlier or ())]
            ax.set_ylim(min(ends), max(ends))
            ax.set_yscale("log")  # a lower bound that is 0, or nearly, runs off the foot of the plot
        else:
            ax.set_ylim(-0.02, 1.02)
        ax.margins(x=0)
        ax.grid(alpha=0.3)
        return ax


def _range_text(ends: Floats) -> str:
    return " to ".join(f"{end:.6g}" for end in np.unique(ends))
