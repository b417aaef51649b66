"""The look that all figures share, and their rendering to bytes that repeat exactly."""

import io
import math
import textwrap
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from typing import Any, ParamSpec

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator
from numpy.typing import ArrayLike

from lsdop.reporting.document.model import Drawing

P = ParamSpec("P")

WIDTH = 7.16  # inches
NARROW = 4.3  # still legible at a phone's width
# Okabe and Ito's palette without its yellow, which is faint on white, and with five more colours.
# Dashes and markers differ too.
COLORS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"),
    *("#8C8C8C", "#8C510A", "#6A3D9A", "#999933", "#882255"),
)
MARKERS = "os^Dv<>PX"
_DASHES = ("-", (0, (4, 1.2)), (0, (5, 1, 1.5, 1)), (0, (1.5, 0.7)))
_STYLE = {
    "font.size": 7.5,
    "font.sans-serif": ["DejaVu Sans"],
    "axes.titlesize": 8,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "figure.constrained_layout.w_pad": 0.06,
    "text.hinting": "no_hinting",  # so that the layout measures text as a vector file draws it
    "text.parse_math": False,  # a label with dollars is no formula
    "svg.fonttype": "none",
    "svg.hashsalt": "lsdop",
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
}


def drawn(draw: Callable[P, Figure]) -> Callable[P, Drawing]:
    """Run `draw` in the report's style, whatever the user's matplotlibrc says, and render its figure."""

    @wraps(draw)
    def render(*args: P.args, **kwargs: P.kwargs) -> Drawing:
        with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
            # The SVG keeps such characters as text, for the viewer's fonts.
            warnings.filterwarnings("ignore", "Glyph .* missing from font")
            warnings.filterwarnings("ignore", "Matplotlib currently does not support")
            figure = draw(*args, **kwargs)
            if engine := figure.get_layout_engine():  # once, rather than twice for each format
                engine.execute(figure)
                figure.set_layout_engine(None)
            return Drawing(
                svg=_saved(figure, "svg", {"Date": None, "Creator": None}),
                pdf=_saved(figure, "pdf", {"CreationDate": None, "Creator": None, "Producer": None}),
            )

    return render


def _saved(figure: Figure, kind: str, metadata: dict[str, None]) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, metadata=metadata)
    return buffer.getvalue()


def look(index: int, marked: bool = False) -> dict[str, Any]:
    """Colour, dashes and marker of the algorithm at `index`. A repeated colour has other dashes."""
    return {
        "color": COLORS[index % len(COLORS)],
        "linestyle": _DASHES[(index + index // len(COLORS)) % len(_DASHES)],
        "marker": MARKERS[index % len(MARKERS)] if marked else "",
    }


def wrapped(label: str, width: int = 30) -> str:
    return "\n".join(textwrap.wrap(label, width))


def columns_for(count: int) -> int:
    return count if count <= 3 else 2 if count == 4 else 3 if count < 10 else 5


def fitting(columns: int, width: float | None) -> int:
    """As many columns as fit into `width`, if `columns` fit into a page."""
    return max(1, min(columns, round(columns * (width or WIDTH) / WIDTH)))


def panels(
    titles: list[str], columns: int, height: float, width: float | None = None
) -> tuple[Figure, list[Axes]]:
    """A grid with a panel, `height` inches high, for each title."""
    rows = math.ceil(len(titles) / columns)
    texts = [wrapped(title, int(90 * (width or WIDTH) / WIDTH) // columns) for title in titles]
    height += 0.13 * max(text.count("\n") for text in texts)
    width = width or (WIDTH if columns > 1 else 0.75 * WIDTH)
    figure = Figure(figsize=(width, rows * height + 0.45), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, i, title=text) for i, text in enumerate(texts, 1)]


def add_legend(figure: Figure, lines: Mapping[str, Line2D]) -> None:
    """A legend above the panels, in room of its own."""
    labels = [wrapped(label, min(60, int(12 * figure.get_figwidth()))) for label in lines]
    widest = max(len(part) for label in labels for part in label.split("\n"))
    columns = max(1, min(len(labels), int(figure.get_figwidth() / (0.065 * widest + 0.6))))
    rows = math.ceil(len(labels) / columns) * max(label.count("\n") + 1 for label in labels)
    figure.set_figheight(figure.get_figheight() + 0.16 * rows)
    figure.legend(lines.values(), labels, loc="outside upper center", ncols=columns, handlelength=2.6)


def scale_to(axes: Axes, which: str, values: ArrayLike, ticks: int = 5, linear: bool = False) -> None:
    """Make axis "x" or "y" logarithmic where positive values span a factor of 10 or more, unless `linear`."""
    scale_alike([axes], which, [values], ticks, linear or bool(np.min(np.asarray(values)) <= 0))


def scale_alike(
    grid: Sequence[Axes], which: str, samples: Sequence[ArrayLike], ticks: int = 5, linear: bool = False
) -> None:
    """Give all panels one kind of axis: logarithmic if any spans a factor of 10, unless `linear`."""
    arrays = [np.asarray(values, dtype=float).ravel() for values in samples]
    positives = [values[values > 0] for values in arrays]
    linear = linear or not any(own.max() >= 10 * own.min() for own in positives if len(own))
    for axes, values in zip(grid, arrays, strict=True):
        if linear:
            getattr(axes, f"{which}axis").set_major_locator(MaxNLocator(ticks - 1, steps=[1, 2, 2.5, 5]))
        else:
            _make_logarithmic(axes, which, values[np.isfinite(values)], ticks)


def _make_logarithmic(axes: Axes, which: str, values: np.ndarray, ticks: int) -> None:
    axis: Axis = getattr(axes, f"{which}axis")
    set_scale, positive = getattr(axes, f"set_{which}scale"), values[values > 0]
    least, greatest = (positive.min(), positive.max()) if len(positive) else (1.0, 1.0)
    if len(positive) == len(values):
        set_scale("log")
        marks = _round_values(least, greatest, ticks)
        if len(marks) < 2:  # a narrow range holds too few round values
            low, high = axis.get_view_interval()
            marks = list(MaxNLocator(ticks - 1, steps=[1, 2, 5]).tick_values(low, high))
            marks = [mark for mark in marks if mark > 0]
    else:  # zero has no logarithm, so the axis is linear below the least positive value
        set_scale("symlog", linthresh=least, linscale=max(0.5, math.log10(greatest / least) / ticks))
        marks = [0.0, *_round_values(least, greatest, max(ticks - 1, 2))]
    axis.set_major_locator(FixedLocator(marks))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))


def _round_values(least: float, greatest: float, most: int) -> list[float]:
    """Ticks for a logarithmic axis: the finest of 1-2-5, 1-3 and powers of ten that fits."""
    powers = range(math.floor(math.log10(least)), math.ceil(math.log10(greatest)) + 1)
    for steps in [(1, 2, 5), (1, 3), (1,)]:
        values = [step * 10.0**power for power in powers for step in steps]
        values = [value for value in values if least / 1.1 <= value <= greatest * 1.1]
        if len(values) <= most:
            break
    return values[:: math.ceil(len(values) / most) or 1]
