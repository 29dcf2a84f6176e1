"""The picture of a signature: a line for one type, and a heat map for two of several."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.errors import InputError, suggestion
from survsig.util.arrays import Floats
from survsig.util.checks import whole_number
from survsig.util.figures import colours_of, label, tidy
from survsig.util.names import by_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ANNOTATED = 8
_MOST_PIXELS = 1000
_MOST_MARKED = 40
_QUANTITY = "Probability that the system works"


def draw_signature(ax: "Axes", types: tuple[str, ...], tables: list[Floats], working: Any) -> "Axes":
    """``tables`` are the lower bound, the one that is drawn, and the upper bound."""
    from matplotlib.ticker import MaxNLocator

    sizes = dict(zip(types, (length - 1 for length in tables[0].shape), strict=True))
    fixed = _fixed(sizes, working)
    cut = tuple(fixed.get(name, slice(None)) for name in types)
    lower, shown, upper = (table[cut] for table in tables)
    free = [name for name in types if name not in fixed]
    ax.set_xlabel(f"Working components of type {label(free[0])}")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    if len(free) == 1:
        colour = colours_of(types)[free[0]]
        counts = np.arange(len(shown))
        ax.plot(counts, shown, color=colour, marker="o" if len(shown) <= _MOST_MARKED else "")
        ax.fill_between(counts, lower, upper, color=colour, alpha=0.25, linewidth=0)
        ax.set(ylabel=_QUANTITY, ylim=(-0.03, 1.03))
        tidy(ax).grid(alpha=0.3)
    else:
        ax.set_ylabel(f"Working components of type {label(free[1])}")
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
        _heat_map(ax, shown, None if np.array_equal(shown, upper) else upper)
    if fixed:
        given = ", ".join(f"{count} of {label(name)}" for name, count in fixed.items())
        are_all = all(count == sizes[name] for name, count in fixed.items())
        ax.set_title("With all other components working" if are_all else f"With {given} working", size=10)
    return ax


def _fixed(sizes: Mapping[str, int], working: Any) -> dict[str, int]:
    if working is not None and not isinstance(working, Mapping):
        raise InputError(f"working={working!r:.60} must map types to their numbers of working components")
    fixed = {
        name: whole_number(count, f"working[{name!r}]", 0) for name, count in by_name(working or {}, "type").items()
    }
    for name, count in fixed.items():
        if name not in sizes:
            raise InputError(f"the signature has no type {name!r}: {suggestion(name, sizes)}")
        if count > sizes[name]:
            raise InputError(f"working[{name!r}] is {count}, but there are only {sizes[name]}")
    free = sorted((name for name in sizes if name not in fixed), key=lambda name: -sizes[name])
    if not free:
        raise InputError("working= names every type, which leaves nothing to draw: leave out one or two")
    return fixed | {name: sizes[name] for name in free[2:]}


def _heat_map(ax: "Axes", shown: Floats, upper: Floats | None) -> None:
    across, up = (-(-length // _MOST_PIXELS) for length in shown.shape)
    extent = (-0.5, shown.shape[0] - 0.5, -0.5, shown.shape[1] - 0.5)
    pixels = shown[::across, ::up].T
    image = ax.imshow(
        pixels, "viridis", vmin=0, vmax=1, origin="lower", extent=extent, aspect="auto", interpolation="nearest"
    )
    ax.figure.colorbar(image, ax=ax, label=_QUANTITY if upper is None else f"{_QUANTITY}, at least")
    if max(shown.shape) > _MOST_ANNOTATED:
        return
    tables = [shown] if upper is None else [shown, upper]
    for cell in np.ndindex(shown.shape):
        ends = dict.fromkeys(_short(float(table[cell])) for table in tables)
        ink = "white" if shown[cell] < 0.55 else "black"
        ax.text(cell[0], cell[1], "\nto ".join(ends), ha="center", va="center", size=8, color=ink)


def _short(value: float) -> str:
    """Only a certainty is shown as 0 or 1."""
    if 0 < value < 0.001:
        return "<0.001"
    if 0.999 < value < 1:
        return ">0.999"
    return f"{round(value, 3):g}"
