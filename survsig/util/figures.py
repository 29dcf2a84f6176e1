"""What all plots share: colours, names that stay text, and pictures for HTML."""

import base64
import html
import io
import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which colour-blind readers can tell apart, and then Tol's.
_COLOURS = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#c9bd1f",
    "#332288",
    "#882255",
    "#44aa99",
    "#999933",
    "#aa4499",
)
GREY = "#8a8f98"
INK = "#22262b"
_LONGEST_LABEL = 36
# Past this many marks a picture is smaller as pixels than as lines.
_MOST_SVG_MARKS = 1500


def axes_or_current(ax: "Axes | None", size: tuple[float, float] | None = None) -> "Axes":
    """``size`` is for a new figure, if none is open."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.gca() if pyplot.get_fignums() else pyplot.figure(figsize=size, layout="constrained").gca()
    return ax


def colours_of(names: Sequence[str]) -> dict[str, str]:
    """With more names than colours, the rest are grey."""
    return {name: _COLOURS[place] if place < len(_COLOURS) else GREY for place, name in enumerate(names)}


def tint(colour: str) -> tuple[float, float, float]:
    from matplotlib.colors import to_rgb

    red, green, blue = (1 - 0.3 * (1 - part) for part in to_rgb(colour))
    return red, green, blue


def label(name: object) -> str:
    """matplotlib would read $ as mathematics, and hide a label that begins with an underscore."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(name))
    text = text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 1]}\u2026"
    return " " * text.startswith("_") + text.replace("$", r"\$")


def tidy(ax: "Axes") -> "Axes":
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_axisbelow(True)
    return ax


def picture(draw: Callable[..., object], size: tuple[float, float], columns: int = 1, *, as_png: bool = False) -> bytes:
    """As SVG, unless it has too many marks. ``draw`` gets one axes for each column. No window is opened."""
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=size, layout="constrained")
    image = io.BytesIO()
    settings: Any = {"svg.fonttype": "none", "svg.hashsalt": "survsig"}
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the reader's browser has fonts of its own
        draw(*figure.subplots(1, columns, squeeze=False)[0])
        marks = sum(len(group.get_paths()) for ax in figure.axes for group in ax.collections)
        as_png |= marks > _MOST_SVG_MARKS
        figure.savefig(image, format="png" if as_png else "svg", dpi=150, metadata={"Date": None})
    return image.getvalue()


def picture_address(draw: Callable[..., object], size: tuple[float, float], columns: int = 1) -> str:
    """For the ``src`` of an image, in which nothing can run."""
    image = picture(draw, size, columns)
    return f"data:image/{'svg+xml' if image.startswith(b'<') else 'png'};base64,{base64.b64encode(image).decode()}"


def notebook_html(subject: object, draw: Callable[..., object], size: tuple[float, float] = (6, 3.6)) -> str:
    return f'<div><code>{html.escape(repr(subject))}</code><br><img alt="" src="{picture_address(draw, size)}"></div>'
