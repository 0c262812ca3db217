"""Line charts as SVG, and a confusion matrix as a shaded table."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from hanlex.eval.report.markup import Markup, tag

Points = Sequence[tuple[float, float]]

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")  # Okabe and Ito's, for colour-blind eyes
_WIDTH, _HEIGHT, _LEFT, _BOTTOM, _EDGE = 420, 300, 62, 44, 14
_MOST_CLASSES = 30


def line_chart(title: str, x_name: str, y_name: str, series: Mapping[str, Points], diagonal: bool = False) -> Markup:
    """With `diagonal`, both axes run from 0 to 1."""
    points = [point for line in series.values() for point in line] + [(0.0, 0.0), (1.0, 1.0)] * diagonal
    x_ticks, y_ticks = (_ticks(min(values), max(values)) for values in zip(*points, strict=True))

    def place(x: float, y: float) -> tuple[float, float]:
        across, up = ((value - ticks[0]) / (ticks[-1] - ticks[0]) for value, ticks in ((x, x_ticks), (y, y_ticks)))
        return round(_LEFT + across * (_WIDTH - _LEFT - _EDGE), 1), round(
            _HEIGHT - _BOTTOM - up * (_HEIGHT - _BOTTOM - _EDGE), 1
        )

    def line(vertices: Points, colour: str, width: float) -> Markup:
        path = " ".join("{},{}".format(*place(*point)) for point in vertices)
        return tag("polyline", points=path, fill="none", stroke=colour, stroke_width=width)

    parts = [line([(0, 0), (1, 1)], "#aaa", 1)] if diagonal else []
    for x in x_ticks:
        parts += [line([(x, y_ticks[0]), (x, y_ticks[-1])], "#e6e6e6", 1)]
        parts += [tag("text", f"{x:g}", x=place(x, 0)[0], y=_HEIGHT - _BOTTOM + 16, text_anchor="middle")]
    for y in y_ticks:
        parts += [line([(x_ticks[0], y), (x_ticks[-1], y)], "#e6e6e6", 1)]
        parts += [tag("text", f"{y:g}", x=_LEFT - 6, y=place(0, y)[1] + 4, text_anchor="end")]
    parts += [tag("text", x_name, x=(_LEFT + _WIDTH) / 2, y=_HEIGHT - 6, text_anchor="middle")]
    parts += [
        tag("text", y_name, transform=f"translate(12,{(_HEIGHT - _BOTTOM) / 2}) rotate(-90)", text_anchor="middle")
    ]
    legend = []
    for number, (name, curve) in enumerate(series.items()):
        colour = _COLOURS[number % len(_COLOURS)]
        dots = [place(*point) for point in curve] if len(curve) <= 25 else []
        parts += [line(curve, colour, 2), *(tag("circle", cx=x, cy=y, r=3, fill=colour) for x, y in dots)]
        legend += [tag("span", "● ", style=f"color:{colour}"), f"{name}  "] if len(series) > 1 else []
    chart = tag("svg", *parts, viewBox=f"0 0 {_WIDTH} {_HEIGHT}", width=_WIDTH, role="img", aria_label=title)
    return tag("figure", tag("figcaption", title), chart, tag("div", *legend))


def confusion_matrix(title: str, counts: Mapping[tuple[str, str], int]) -> Markup:
    """Rows are true labels, shaded by their shares. Of many labels, the commonest are shown."""
    sizes: Counter[str] = Counter()
    for (true, predicted), count in counts.items():
        sizes.update({predicted: 0} | {true: count})
    labels = [label for label, _ in sizes.most_common(_MOST_CLASSES)]

    def cell(true: str, predicted: str) -> Markup:
        count = counts.get((true, predicted), 0)
        colour = "0,114,178" if true == predicted else "213,94,0"
        shade = f"rgba({colour},{0.7 * math.sqrt(count / max(sizes[true], 1)):.2f})"
        return tag("td", count or "", style=f"background:{shade}")

    header = tag("tr", tag("th", "true ↓, found →"), *(tag("th", tag("span", label)) for label in labels))
    rows = (tag("tr", tag("th", true), *(cell(true, predicted) for predicted in labels)) for true in labels)
    caption = title if len(labels) == len(sizes) else f"{title} ({len(labels)} of {len(sizes)} labels)"
    return tag("figure", tag("figcaption", caption), tag("table", header, *rows, class_="matrix"), class_="wide")


def _ticks(low: float, high: float) -> list[float]:
    span = high - low or abs(high) or 1.0
    step = next(
        size for factor in (1, 2, 5, 10) if (size := factor * 10 ** math.floor(math.log10(span / 5))) >= span / 5
    )
    first = math.floor(low / step + 1e-9)
    return [round(number * step, 10) for number in range(first, max(math.ceil(high / step - 1e-9), first + 1) + 1)]
