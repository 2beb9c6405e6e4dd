"""The one figure style: draws a Plot and returns its PNG, SVG or PDF."""

import io
import textwrap
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axis import Axis, XAxis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import imsave
from matplotlib.legend import Legend
from matplotlib.rcsetup import cycler
from matplotlib.text import Text
from matplotlib.ticker import Formatter, LogFormatterSciNotation, ScalarFormatter
from matplotlib.transforms import Bbox

from fishsim.core.plots import GREY, PALETTE, Plot
from fishsim.core.wording import compact
from fishsim.report.labels import Labels

_WIDTH_INCHES = 7.0
_STRIP_INCHES = 0.22
_DPI = 160
_LABEL_CHARACTERS = 30
_NO_LABELS = Labels()
_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "errorbar.capsize": 2,
    "figure.labelsize": 10,
    "font.size": 10,
    "grid.color": "#e8e8e8",
    "image.cmap": "cividis",
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "lines.markersize": 4,
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
    "svg.hashsalt": "fishsim",  # the same figure gives the same file
    "text.parse_math": False,  # a name such as $a_b$ shows as typed
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
}


class _PlainTicks(ScalarFormatter):
    """2.5 M and 40,000, with no offset or power of ten in the corner. Years take no comma."""

    def __call__(self, value: float, position: int | None = None) -> str:
        low, high = sorted(self.axis.get_view_interval())  # type: ignore[union-attr]
        if abs(value) < (high - low) * 1e-9:
            return "0"
        if low > 1800 and high < 2200 and value == int(value):
            return str(int(value))
        return compact(value, 9).replace("-", "−", 1) if value < 0 else compact(value, 9)

    def get_offset(self) -> str:
        return ""


class _PlainLogTicks(LogFormatterSciNotation):
    def __call__(self, value: float, position: int | None = None) -> str:
        return compact(value, 6) if super().__call__(value, position) else ""


class _LabelledTicks(Formatter):
    """Another formatter's names, in plain words."""

    def __init__(self, names: Formatter, labels: Labels, width: int) -> None:
        self.names, self.labels, self.width = names, labels, width

    def format_ticks(self, values: Any) -> list[str]:
        return [_in_words(name, self.labels, self.width) for name in self.names.format_ticks(values)]

    def __call__(self, value: float, position: int | None = None) -> str:
        return _in_words(self.names(value, position), self.labels, self.width)

    def get_offset(self) -> str:
        return self.names.get_offset()


def _in_words(text: str, labels: Labels, width: int) -> str:
    """A label is longer than the code for which room was left, so it wraps."""
    words = labels.of(text)
    if words == text or "\n" in words:
        return words
    return textwrap.fill(words, max(width, len(text)), break_long_words=False)


def _use_plain_ticks(axis: Axis, labels: Labels) -> None:
    formatter = axis.get_major_formatter()
    if type(formatter) is ScalarFormatter:
        axis.set_major_formatter(_PlainTicks())
    elif type(formatter) is LogFormatterSciNotation:
        axis.set_major_formatter(_PlainLogTicks())
        axis.set_minor_formatter(_PlainLogTicks(labelOnlyBase=False))
    elif not isinstance(formatter, _PlainTicks | _PlainLogTicks | _LabelledTicks):  # a shared axis comes twice
        across = max(10, 70 // max(1, len(axis.get_majorticklocs())))
        width = across if isinstance(axis, XAxis) else _LABEL_CHARACTERS
        axis.set_major_formatter(_LabelledTicks(formatter, labels, width))


def render(plot: Plot, label: str = "", labels: Labels = _NO_LABELS, ending: str = "png") -> bytes:
    """The label, such as "Simulated data", gets a strip of its own, so that it goes wherever the picture is pasted."""
    image = io.BytesIO()
    with matplotlib.rc_context({**matplotlib.rcParamsDefault, **_STYLE, "backend": "agg"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # such a letter is drawn as a box
        figure = draw(plot, labels)
        if ending == "png":
            _save_pixels(figure, label, plot.title, image)
        else:
            _save_vectors(figure, label, plot.title, image, ending)
    return image.getvalue()


def draw(plot: Plot, labels: Labels = _NO_LABELS) -> Figure:
    figure = _figure(plot.height)
    plot.draw(figure)
    for text in _texts_of(figure):
        text.set_text(_in_words(text.get_text(), labels, _LABEL_CHARACTERS))
    for axes in figure.axes:
        _use_plain_ticks(axes.xaxis, labels)
        _use_plain_ticks(axes.yaxis, labels)
    return figure


def _texts_of(figure: Figure) -> Iterator[Text]:
    """Titles, legends, notes and axis labels. Asking for tick labels would make matplotlib lay the ticks out."""
    holders: list[Any] = [*figure.texts, *figure.legends]
    for axes in figure.axes:
        holders += [child for child in axes.get_children() if isinstance(child, Text | Legend)]
        holders += [axes.xaxis.label, axes.yaxis.label]
    for holder in holders:
        yield from holder.get_texts() if isinstance(holder, Legend) else [holder]


def _figure(height: float) -> Figure:
    figure = Figure(figsize=(_WIDTH_INCHES, height), dpi=_DPI, layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def _stamp(figure: Figure, label: str, height: float) -> None:
    figure.text(0.995, height, label, ha="right", va="center", color=GREY, size=9, style="italic", in_layout=False)


def _save_pixels(figure: Figure, label: str, title: str, image: io.BytesIO) -> None:
    figures = [figure]
    if label:
        figures.insert(0, _figure(_STRIP_INCHES))
        _stamp(figures[0], label, 0.4)
    for one in figures:
        one.canvas.draw()
    pixels = np.vstack([np.asarray(one.canvas.buffer_rgba()) for one in figures])  # type: ignore[attr-defined]
    metadata = {"Title": title, "Software": "fishsim"}
    imsave(image, pixels, format="png", origin="upper", dpi=_DPI, metadata=metadata, pil_kwargs={"compress_level": 3})


def _save_vectors(figure: Figure, label: str, title: str, image: io.BytesIO, ending: str) -> None:
    height = figure.get_figheight()
    if label:
        _stamp(figure, label, 1 + 0.4 * _STRIP_INCHES / height)
    extent = Bbox.from_bounds(0, 0, _WIDTH_INCHES, height + (_STRIP_INCHES if label else 0))
    undated = {"CreationDate": None} if ending == "pdf" else {"Date": None}
    figure.savefig(image, format=ending, bbox_inches=extent, metadata={"Title": title, "Creator": "fishsim"} | undated)
