"""The pictures of a study's results."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from survsig.study.requirement import Requirement
from survsig.study.results import AnyResults
from survsig.util.figures import label, picture_address

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_INK = "#22262b"
_RED = "#c0392b"


def _mark_requirement(ax: "Axes", requirement: Requirement, height: float) -> None:
    if requirement.time is not None:
        ax.plot(requirement.time, height, "D", color=_RED, label="Requirement", clip_on=False, zorder=4)
    else:
        ax.plot(requirement.period or ax.get_xlim(), [height] * 2, "--", color=_RED, label="Requirement on the mean")
    if ax.get_yscale() == "log":
        bottom, top = ax.get_ylim()
        ax.set_ylim(min(bottom, height / 1.5), max(top, 1.5 * height))


def draw_curve(results: AnyResults, *axes: "Axes") -> None:
    data = {name: own.data for name, own in results.study.models.items() if own.data is not None}
    for ax, failure in zip(axes, (False, True), strict=True):
        if results.is_availability:
            _draw_availability(results, ax, failure)
        else:
            results.curve.plot(ax, failure=failure, data={} if failure else data, color=_INK)
            if results.study.is_restored:
                ax.set_ylabel("Probability of a failure so far" if failure else "Probability of no failure so far")
        requirement = results.study.requirement
        if requirement is not None and requirement.is_availability == results.is_availability:
            height = 1 - requirement.required if failure else requirement.required
            if height:
                _mark_requirement(ax, requirement, float(height))
        _with_unit(results, ax)
    if (keys := axes[0].get_legend_handles_labels())[0]:
        axes[0].figure.legend(*keys, loc="outside lower center", ncols=4, fontsize=9, frameon=False)


def _draw_availability(results: AnyResults, ax: "Axes", failure: bool) -> None:
    results.curve.plot(ax, failure=failure, color=_INK)
    if (summary := results.tables.get("summary")) is not None:
        row = summary[summary["quantity"] == ("Unavailability" if failure else "Availability")]
        for place, height in enumerate({*row["lower"], *row["upper"]} - {0}):
            ax.axhline(height, color="#2471a3", linestyle=":", label=None if place else "Long-run mean")
    if not failure:  # on a scale from 0 to 1, good plant is a flat line
        ax.autoscale(axis="y")
        ax.ticklabel_format(axis="y", useOffset=False)


def _with_unit(results: AnyResults, ax: "Axes") -> None:
    if results.study.time_unit and ax.get_xlabel() == "Time":
        ax.set_xlabel(f"Time ({label(results.study.time_unit)})")


def drawn(results: AnyResults, draw: Callable[["Axes"], Any], size: tuple[float, float], title: str = "") -> str:
    def finished(ax: "Axes") -> None:
        draw(ax)
        _with_unit(results, ax)
        ax.set_title(title or ax.get_title(), size=10)

    return picture_address(finished, size)
