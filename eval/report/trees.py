"""A taxonomy or a dendrogram as SVG."""

from collections import defaultdict

from hanlex.core.results import Drawing
from hanlex.eval.report.markup import Markup, tag

_MOST_LINES = 1500
_LINE, _INDENT, _WIDTH, _LABEL = 17, 22, 420, 520


def draw_tree(drawing: Drawing) -> Markup:
    """A taxonomy has a line for each term, under its first parent. A dendrogram has one for each leaf."""
    parents, children = dict(reversed(drawing.edges)), defaultdict(list)
    for child, parent in reversed(parents.items()):
        children[parent].append(child)
    waiting = [(root, 0) for root in sorted(children.keys() - parents.keys(), reverse=True)]
    depths: dict[str, int] = {}
    while waiting and len(depths) < _MOST_LINES:
        name, depths[name] = waiting.pop()
        waiting += [(child, depths[name] + 1) for child in sorted(children.get(name, ()), reverse=True)]
    labelled = [name for name in depths if name not in drawing.heights]
    places = {name: (_INDENT * depths[name] + 8.0, _LINE * (line + 1.0)) for line, name in enumerate(labelled)}
    if drawing.heights:
        top = max(drawing.heights.values()) or 1
        for name in reversed(depths):
            lines = [places[child][1] for child in children.get(name, ()) if child in depths] or [
                places.get(name, (0, 0))[1]
            ]
            places[name] = 8 + _WIDTH * (1 - drawing.heights.get(name, 0) / top), sum(lines) / len(lines)
    corners = ((places[parents[name]], places[name]) for name in depths if name in parents)
    parts = [
        tag("path", d=f"M{x:.0f} {y:.0f}V{line:.0f}H{end:.0f}", fill="none", stroke="#999")
        for (x, y), (end, line) in corners
    ]
    parts += [tag("text", name[:80], x=round(places[name][0] + 4), y=round(places[name][1] + 4)) for name in labelled]
    width, height = round(max((x for x, _ in places.values()), default=0)) + _LABEL, _LINE * (len(labelled) + 1)
    chart = tag("svg", *parts, viewBox=f"0 0 {width} {height}", width=width, role="img", aria_label=drawing.title)
    return tag(
        "figure", tag("figcaption", drawing.title + f" (the first {_MOST_LINES:,} terms)" * bool(waiting)), chart
    )
