"""Draw a fit on the probability paper of its own family."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.components.fitting.nonparametric import plotting_positions
from survsig.components.lifetimes import Lifetimes
from survsig.util.arrays import Floats
from survsig.util.figures import INK, axes_or_current, colours_of, tidy

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS, _MARGIN = 400, 1.15
_MARKS = np.array([*10.0 ** np.arange(-12, -2), 0.003, 0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999, 0.9999])
_LEAST_GAP_BETWEEN_MARKS = 0.045


def probability_plot(
    ax: "Axes | None", name: str, fitted: Any, data: Lifetimes, band: Callable[[Floats], Floats], level: float
) -> "Axes":
    """``band`` gives the lower and the upper limit of the failure probability at some times."""
    from matplotlib.ticker import LogFormatter

    ax, (colour,) = tidy(axes_or_current(ax)), colours_of([name]).values()
    ages, shares = plotting_positions(data, fitted.cdf)
    shown = np.unique(np.linspace(0, len(ages) - 1, min(len(ages), _MOST_POINTS)).round().astype(int))
    known = np.concatenate([ages, data._censored.times[-1:], data._between.upper])
    first, last = min(known.min(), fitted.ppf(0.05)) / _MARGIN, max(known.max(), fitted.ppf(0.1)) * _MARGIN
    first = max(first, known.min() / 100)
    times = np.geomspace(first, last, 101)
    line, limits = fitted.cdf(times), band(times)
    foot = max(min(line[0], shares.min(initial=1)) / 2, 1e-12)
    head = min(max(limits[1, -1], shares.max(initial=0), 2 * foot), max(0.99, 1 - (1 - shares.max(initial=0)) / 2))

    def stretched(probabilities: Any) -> Any:
        """On this scale the fit is straight."""
        return np.log(fitted.ppf(np.clip(probabilities, foot / 100, 1 - (1 - head) / 100)).clip(min=1e-300))

    ax.set_xscale("log")
    ax.set_yscale("function", functions=(stretched, lambda logs: fitted.cdf(np.exp(logs))))
    ax.fill_between(times, *limits, color=colour, alpha=0.2, linewidth=0, label=f"{100 * level:.10g}% confidence band")
    ax.plot(times, line, color=colour, label=f"{name.capitalize()} fit")
    if len(shown):
        ax.plot(ages[shown], shares[shown], "o", color=INK, markersize=4, label="Data")
    marks = _spaced(_MARKS[(foot <= _MARKS) & (head >= _MARKS)], stretched, float(stretched(head) - stretched(foot)))
    ax.set_yticks(marks, [f"{100 * mark:g}%" for mark in marks])
    ax.set(xlim=(first, last), ylim=(foot, head), xlabel="Time", ylabel="Share of the units that have failed")
    ax.xaxis.set_major_formatter(lambda time, _: f"{time:g}")
    ax.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(1.5, 0.5)))
    ax.grid(alpha=0.3, which="both")
    ax.legend(frameon=False, fontsize=9, loc="upper left")
    return ax


def _spaced(marks: Floats, stretched: Callable[[Any], Any], height: float) -> list[float]:
    kept: list[float] = []
    for mark in marks.tolist():
        if not kept or stretched(mark) - stretched(kept[-1]) > _LEAST_GAP_BETWEEN_MARKS * height:
            kept.append(mark)
    return kept
