"""Plots of results that are tables or models. Systems, signatures and curves have a ``plot`` of their own."""

from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.reliability import reliability
from survsig.components.model import Model
from survsig.errors import InputError
from survsig.structure.system import System
from survsig.util.checks import checked_times, whole_number
from survsig.util.figures import GREY, INK, axes_or_current, colours_of, label, tidy

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_WIDEST_LINEAR_RATIO = 30
_BLUE, _ORANGE = colours_of(["first", "second"]).values()


def plot_importance(frame: "pd.DataFrame", ax: "Axes | None" = None, *, most: int = 8) -> "Axes":
    """A table from `importance`, over its times, or as bars if it has one time. The ``most`` important are drawn.

    Components with equal values share a line. Tables from `redundancy_gain` and `sensitivity` are drawn alike.
    """
    columns = list(getattr(frame, "columns", ()))
    if not {"time", "lower", "upper"} <= set(columns) or columns[0] == "time" or frame.empty:
        raise InputError("plot_importance needs rows with a name, a time, lower and upper, as importance() gives")
    groups = _distinct(frame, columns[: columns.index("time")])[: whole_number(most, "most", 1)]
    ax = tidy(axes_or_current(ax))
    colours = colours_of([str(place) for place in range(len(groups))]).values()
    if frame["time"].nunique() == 1:
        lower, upper = np.array([ends[1:, 0] for _, ends in groups]).T
        ax.barh(range(len(groups)), lower, 0.65, color=_BLUE)
        ax.barh(range(len(groups)), upper - lower, 0.65, lower, color=_BLUE, alpha=0.35)
        ax.set_yticks(range(len(groups)), [name for name, _ in groups])
        ax.set(xlabel="Importance", ylim=(len(groups) - 0.5, -0.5))
        ax.grid(axis="x", alpha=0.3)
        return ax
    for (name, (times, lower, upper)), colour in zip(groups, colours, strict=True):
        ax.plot(times, lower, color=colour, label=name)
        if not np.array_equal(lower, upper, equal_nan=True):
            ax.plot(times, upper, color=colour, linewidth=0.7)
            ax.fill_between(times, lower, upper, color=colour, alpha=0.15, linewidth=0)
    values = np.array([ends[1:] for _, ends in groups])
    is_ratio = not (values < 1 - 1e-9).any() and (values > _WIDEST_LINEAR_RATIO).any()
    ax.set(xlabel="Time", ylabel="Importance", yscale="log" if is_ratio else "linear")
    ax.margins(x=0)
    ax.grid(alpha=0.3)
    ax.legend(frameon=False, fontsize=9, loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def _distinct(frame: "pd.DataFrame", keys: list[str]) -> list[tuple[str, Any]]:
    """Labels with ``[time or lower or upper, row]``, highest first. An infinite value is not drawn, but says so."""
    alike: dict[bytes, tuple[list[str], Any]] = {}
    for key, rows in frame.groupby(keys, sort=False):
        ends = rows.sort_values("time")[["time", "lower", "upper"]].to_numpy(float).T
        mantissas, powers = np.frexp(ends)
        fingerprint = mantissas.round(9).tobytes() + powers.tobytes()
        names, _ = alike.setdefault(fingerprint, ([], ends))
        names.append(" ".join(map(str, key)))
    ranked = sorted(alike.values(), key=lambda group: -np.nan_to_num(group[1][2], posinf=1e300).sum())
    curves = []
    for names, ends in ranked:
        is_infinite = np.isinf(ends)
        remark = " (infinite)" if is_infinite[1:].any() else ""
        curves.append((_names(names) + remark, np.where(is_infinite, np.nan, ends)))
    return curves


def _names(names: list[str]) -> str:
    joined = ", ".join(names)
    if len(joined) <= 30 or len(names) == 1:
        return label(joined)
    return f"{label(names[0])} and {len(names) - 1} alike"


def plot_prior_posterior(model: Model, times: Any, ax: "Axes | None" = None) -> "Axes":
    """One component's probability of working: as its prior expects, as the test data show, and given both."""
    if not (isinstance(model, Model) and model._has_prior):
        raise InputError(f"{model!r:.60} has no prior to draw: give a Bayes, a PriorSet or a WeibullBayes")
    checked = np.sort(checked_times(times))
    ax = axes_or_current(ax)
    observed, prior = model._expectation(checked)
    ax.fill_between(checked, *prior, facecolor=(_ORANGE, 0.25), edgecolor=_ORANGE, label="Prior")
    if model._test_data:
        ax.fill_between(checked, *observed, facecolor=(GREY, 0.2), edgecolor=INK, linestyle=":", label="Test data")
    reliability(System.from_path_sets([["one"]]), model, checked).plot(ax, color=_BLUE, label="Posterior")
    ax.set_ylabel("Probability that a component works")
    ax.legend(frameon=False, fontsize=9)
    return ax


def plot_topologies(posterior: Any, ax: "Axes | None" = None, *, most: int = 15) -> "Axes":
    """The posterior probability of the ``most`` likely candidates, from `infer_masked`."""
    if not hasattr(posterior, "topology_probabilities"):
        raise InputError(f"plot_topologies needs a result of infer_masked, not a {type(posterior).__name__}")
    ranked = posterior.topology_probabilities.sort_values(ascending=False, kind="stable")
    shown = ranked.iloc[: whole_number(most, "most", 1)]
    probabilities = {label(name): probability for name, probability in shown.items()}
    if len(ranked) > most:
        probabilities[f"{len(ranked) - most} others"] = ranked.iloc[most:].sum()
    ax = tidy(axes_or_current(ax))
    ax.bar_label(
        ax.barh(range(len(probabilities)), list(probabilities.values()), 0.65, color=_BLUE),
        fmt="%.3f",
        padding=3,
        size=8,
    )
    ax.set_yticks(range(len(probabilities)), list(probabilities))
    ax.set(xlabel="Posterior probability", ylabel="Topology", ylim=(len(probabilities) - 0.5, -0.5))
    ax.margins(x=0.12)
    return ax
