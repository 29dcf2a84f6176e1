"""Plots of an availability."""

from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.availability.period import Period
from survsig.analysis.band import Band, ShownError
from survsig.util.arrays import Flags

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS, _LEAST_POINTS_A_PIECE = 600, 4
# A test takes the unavailability almost to 0, which would leave the rest of a logarithmic axis no room.
_DEEPEST_BELOW_THE_MEDIAN = 300


def plot_times(band: Band, ax: "Axes | None", failure: bool, style: dict[str, Any]) -> "Axes":
    """Any long run among the times is a dashed line."""
    is_finite = band.times < np.inf
    ax = _plot_curve(_part(band, is_finite), ax, failure, style)
    if not is_finite.all():
        _plot_level(_part(band, ~is_finite), ax, failure)
    return ax


def plot_mean(mean: Band, period: Period, ax: "Axes | None", failure: bool, style: dict[str, Any]) -> "Axes":
    if period.is_instant:
        ax = _plot_curve(_part(mean, np.zeros(2, np.int64), np.array([0.0, 1.0])), ax, failure, style)
        ax.set(xlabel="Any time in the long run", xticks=[])
        return ax
    edges = period.edges
    shares = np.linspace(1e-9, 1 - 1e-9, max(_POINTS // len(edges), _LEAST_POINTS_A_PIECE))
    times = (edges[:-1, None] + np.outer(np.diff(edges), shares)).ravel()
    ax = _plot_curve(Band(times, period.evaluator.bounds(times)), ax, failure, style)
    _plot_level(mean, ax, failure)
    if period.time == np.inf:
        ax.set_xlabel("Time within one round of all the tests, in the long run")
    return ax


def _plot_curve(band: Band, ax: "Axes | None", failure: bool, style: dict[str, Any]) -> "Axes":
    is_first = ax is None or not ax.has_data()
    ax = band.plot(ax, failure=failure, **style)
    ax.set_ylabel("Unavailability" if failure else "Availability")
    if ax.get_yscale() == "log" and is_first and len(ax.lines) <= 2:
        foot, top = ax.get_ylim()
        foot = max(foot, float(np.median(band.failure_lower)) / _DEEPEST_BELOW_THE_MEDIAN)
        ax.set_ylim(min(foot, top / 12), top)
    return ax


def _plot_level(mean: Band, ax: "Axes", failure: bool) -> None:
    colour = ax.lines[-1].get_color()
    shown = mean._bounds[:, int(not failure), 0]
    for level in np.unique(shown):
        ax.axhline(level, color=colour, linestyle="--", linewidth=1)
    if (band := mean._error_band) is not None:
        shown = band._bounds[:, int(not failure), 0]
        ax.axhspan(shown.min(), shown.max(), color=colour, alpha=0.15, linewidth=0)
    if ax.get_yscale() == "log" and shown.min() > 0:
        foot, top = ax.get_ylim()
        ax.set_ylim(min(foot, shown.min() / 1.5), max(top, shown.max() * 1.5))


def _part(band: Band, chosen: Flags | Any, times: Any = None) -> Band:
    """Some of its columns, at other ``times`` if those are given."""
    times = band.times[chosen] if times is None else times
    part = Band(times, band._bounds[..., chosen])
    if (error := band._shown_error) is not None:
        part._shown_error = ShownError(Band(times, error.band._bounds[..., chosen]), error.level)
    return part
