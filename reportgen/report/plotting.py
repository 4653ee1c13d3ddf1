"""Graphs and bar charts, drawn by matplotlib in black and white."""

import io
import math
import re
import warnings
from collections.abc import Sequence
from decimal import Decimal
from html import escape, unescape
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from reportgen.report import svg
from reportgen.report.metrics import plain, text_width
from reportgen.report.numbers import Numbers
from reportgen.report.plots import BarChart, Graph, Line
from reportgen.report.quantities import raised

_DASHES = ("-", (0, (5, 2)), (0, (1, 1.4)), "-", (0, (5, 1.5, 1, 1.5)), (0, (2.5, 1.5)), "-")
_MARKERS = "os^Dv<>"
_LIMIT_LOOK: dict[str, Any] = {"color": "black", "linewidth": 1.5, "linestyle": (0, (6, 2))}
_BAR_LOOKS = {"plain": "#c8c8c8", "hatched": "white", "chosen": "#555555"}
_STYLE: dict[Any, Any] = {
    **{key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"},
    # STIX only measures: it has the widths of the text's face, which replaces it in the SVG.
    "font.family": "STIXGeneral",
    "svg.fonttype": "none",
    "svg.hashsalt": "reportgen",
    "text.parse_math": False,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "grid.color": "#d4d4d4",
    "grid.linewidth": 0.4,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "legend.frameon": False,
}
_TEXT = re.compile(r'<text style="([^"]*)"([^>]*)>([^<]*)</text>')


def draw(plot: Graph | BarChart) -> str:
    with matplotlib.rc_context(_STYLE | {"font.size": plot.metrics.figure_font}):
        canvas = _Canvas(plot)
        if isinstance(plot, Graph):
            _draw_graph(canvas, plot)
        else:
            _draw_bars(canvas, plot)
        return canvas.svg()


class _Canvas:
    """One pair of axes, and the rich labels that stand behind matplotlib's plain ones."""

    def __init__(self, plot: Graph | BarChart) -> None:
        self.em = plot.metrics.figure_font
        self.width = plot.metrics.width
        self.height = self.em * (
            plot.height if isinstance(plot, Graph) else 1.55 * len(plot.bars) + 5
        )
        self._numbers = Numbers(plot.language)
        self._labels: dict[str, str] = {}
        self._figure = Figure(figsize=(self.width / 72, self.height / 72), dpi=72, frameon=False)
        self.axes: Axes = self._figure.add_axes((0, 0, 1, 1))

    def text(self, html: str) -> str:
        self._labels[plain(html).strip()] = html
        return plain(html)

    def ticks(self, axis: Axis, values: Sequence[float]) -> float:
        """Label an axis in the report's number format; gives the widest label in ems."""
        labels = [raised(self._numbers.significant(value, 12)) for value in values]
        if axis.get_scale() == "log":
            labels = [label.removeprefix("1·") for label in labels]
        axis.set_minor_locator(NullLocator())
        axis.set_ticks(values, [self.text(label) for label in labels])
        return max(map(text_width, labels))

    def margins(self, left: float, right: float, top: float, bottom: float) -> None:
        """In ems."""
        x, y = self.em / self.width, self.em / self.height
        self.axes.set_position(
            (left * x, bottom * y, 1 - (left + right) * x, 1 - (top + bottom) * y)
        )

    def svg(self) -> str:
        output = io.StringIO()
        renderer = RendererSVG(self.width, self.height, output)  # type: ignore[no-untyped-call]
        with warnings.catch_warnings():
            # A letter that STIX lacks is still printed, from the page's fonts.
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            self._figure.draw(renderer)
        renderer.finalize()  # type: ignore[no-untyped-call]
        drawn = output.getvalue()
        body = drawn[drawn.index('<g id="figure') : drawn.rindex("</svg>")]
        body = re.sub(r"<!--.*?-->", "", body, flags=re.DOTALL)
        body = _TEXT.sub(self._rich_text, body).replace("<g id=", "<g class=")
        return svg.document(self.width, self.height, f'<g stroke-linejoin="round">{body}</g>')

    def _rich_text(self, match: re.Match[str]) -> str:
        style, place, content = match.groups()
        anchor = re.search(r"text-anchor: (\w+)", style)
        html = self._labels.get(unescape(content).strip(), escape(unescape(content)))
        look = f'font-size="{self.em}" text-anchor="{anchor[1] if anchor else "start"}"'
        return f"<text {look}{place}>{svg.spans(html, self.em)}</text>"


def _draw_graph(canvas: _Canvas, graph: Graph) -> None:
    axes = canvas.axes
    levels = [y for line in graph.lines for y in line.y]
    levels += [graph.limit.value] if graph.limit else []
    if graph.y_scale == "log":
        axes.set_yscale("log")
        floor = graph.limit.value * 1e-4 if graph.limit else 0
        y_ticks = _decades(max(min(y for y in levels if y > 0), floor), max(levels))
    elif graph.y_scale == "probability":
        y_ticks = _round_ticks(min(*levels, 1 - 1e-9), 1)
    else:
        y_ticks = _round_ticks(0, max(levels) * 1.02)
    across = [x for line in graph.lines for x in line.x]
    # Room is left for a marker at the last point.
    right_end = (max(across) or 1) * (1 if graph.moment else 1.04)
    x_ticks = _round_ticks(0, right_end, whole=graph.whole_x, most=7)
    x_ticks = [x for x in x_ticks if x <= right_end * (1 + 1e-9)]

    for order, line in enumerate(graph.lines):
        shown = [(x, y) for x, y in zip(line.x, line.y, strict=True) if y >= y_ticks[0]]
        axes.plot(
            [x for x, _ in shown],
            [y for _, y in shown],
            label=canvas.text(line.label),
            **_line_look(line, order, len(graph.lines), len(shown)),
        )
    if graph.limit:
        axes.axhline(
            graph.limit.value, label=canvas.text(graph.limit.label), clip_on=False, **_LIMIT_LOOK
        )
    if graph.moment:
        axes.axvline(graph.moment.value, color="black", linewidth=0.6, clip_on=False)
        _label_above(canvas, graph.moment.value, graph.moment.label, graph.moment.value / right_end)

    tick_width = canvas.ticks(axes.yaxis, y_ticks)
    canvas.ticks(axes.xaxis, x_ticks)
    axes.set(xlim=(0, right_end), ylim=(y_ticks[0], y_ticks[-1]))
    axes.grid(True)
    labels = [line.label for line in graph.lines] + ([graph.limit.label] if graph.limit else [])
    left, right = tick_width + 2.4, max(*map(text_width, labels), 8) + 3.6
    canvas.margins(left, right, top=1.6 if graph.moment else 0.7, bottom=3)
    _titles(canvas, graph.x_title, graph.y_title, left)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=2.4, handletextpad=0.5)


def _line_look(line: Line, order: int, count: int, points: int) -> dict[str, Any]:
    look: dict[str, Any] = {
        "color": "black",
        "linewidth": 0.9,
        "linestyle": _DASHES[line.look % len(_DASHES)],
        "marker": _MARKERS[line.look % len(_MARKERS)],
        "markersize": 4,
        "markeredgewidth": 0.7,
        "markerfacecolor": "white" if line.look % 3 else "black",
        "clip_on": False,
    }
    if line.kind == "curve":
        # Staggered markers tell apart curves that lie on each other.
        stride = max(points // 4, 1)
        look["markevery"] = (stride * (order + 1) // (count + 1), stride)
        look["marker"] = look["marker"] if count > 1 and line.look >= 0 else None
    elif line.kind == "points":
        # A later point is smaller, so that it does not hide an earlier one at the same place.
        look |= {"linestyle": "none", "markersize": 7.5 - 2.5 * order / count, "zorder": 3}
    elif line.kind == "stairs":
        look |= {"drawstyle": "steps-post", "marker": None}
    elif points > 30:
        look["marker"] = None
    return look


def _draw_bars(canvas: _Canvas, chart: BarChart) -> None:
    axes = canvas.axes
    values = [bar.value for bar in chart.bars] + ([chart.limit.value] if chart.limit else [])
    if chart.log:
        axes.set_xscale("log")
        ticks = _decades(min(x for x in values if x > 0) / 2, max(values))
    else:
        ticks = _round_ticks(0, max(values))
    for row, bar in enumerate(chart.bars):
        length = max(bar.value - ticks[0], 0)
        look: dict[str, Any] = {"edgecolor": "black", "linewidth": 0.6, "clip_on": False}
        axes.barh(row, length, 0.62, ticks[0], color=_BAR_LOOKS[bar.look], **look)
        # Values stand in a column of their own, where no bar or line can cross them.
        axes.text(
            1.015, row, canvas.text(bar.text), va="center", transform=axes.get_yaxis_transform()
        )
    if chart.limit:
        axes.axvline(chart.limit.value, clip_on=False, **_LIMIT_LOOK)
        _label_above(canvas, chart.limit.value, chart.limit.label, 0.5)
    canvas.ticks(axes.xaxis, ticks)
    axes.set_yticks(range(len(chart.bars)), [canvas.text(bar.label) for bar in chart.bars])
    axes.set(xlim=(ticks[0], ticks[-1]), ylim=(len(chart.bars) - 0.4, -0.6))
    axes.grid(True, axis="x")
    left = max(text_width(bar.label) for bar in chart.bars) + 1
    right = max(text_width(bar.text) for bar in chart.bars) + 1.5
    canvas.margins(left, right, top=1.6 if chart.limit else 0.4, bottom=3)
    _titles(canvas, chart.title, "", left)


def _titles(canvas: _Canvas, x_title: str, y_title: str, left: float) -> None:
    """Placed by hand: matplotlib would first measure every tick label."""
    box, figure = canvas.axes.get_position(), canvas.axes.figure.transFigure
    canvas.axes.set_xlabel(canvas.text(x_title), va="baseline")
    canvas.axes.xaxis.set_label_coords(
        (box.x0 + box.x1) / 2, 0.45 * canvas.em / canvas.height, figure
    )
    canvas.axes.set_ylabel(canvas.text(y_title), va="baseline")
    canvas.axes.yaxis.set_label_coords(
        1.1 * canvas.em / canvas.width, (box.y0 + box.y1) / 2, figure
    )
    canvas.axes.set_title("", y=1)


def _label_above(canvas: _Canvas, x: float, html: str, along: float) -> None:
    side = "left" if along < 0.08 else "center"
    transform = canvas.axes.get_xaxis_transform()
    canvas.axes.text(x, 1.015, canvas.text(html), ha=side, va="bottom", transform=transform)


def _round_ticks(low: float, high: float, whole: bool = False, most: int = 5) -> list[float]:
    """Round numbers that cover the range, at any magnitude."""
    high = high or 1
    power = 0 if whole else math.floor(math.log10(high))
    locator = MaxNLocator(most, steps=[1, 2, 2.5, 5, 10], integer=whole, min_n_ticks=2)
    scaled = locator.tick_values(low / 10.0**power, high / 10.0**power)
    return [float(Decimal(f"{tick:.12g}").scaleb(power)) for tick in scaled if tick >= 0]


def _decades(low: float, high: float) -> list[float]:
    first, last = max(math.floor(math.log10(low)), -290), math.ceil(math.log10(high))
    stride = max(math.ceil((last - first) / 6), 1)
    return [float(f"1e{power}") for power in range(last, first - stride, -stride)][::-1]
