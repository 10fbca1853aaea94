"""A drawing as SVG, which a browser shows at once and a printer keeps sharp."""

import json
from html import escape

from mmulb.plots.drawing import Drawing, Label, Path, Rect
from mmulb.plots.style import FONT


def to_svg(drawing: Drawing) -> str:
    """It fills the width that it is given, and has no ids, so that many can share a page."""
    view = f"0 {drawing.top:.0f} {drawing.width:.0f} {drawing.height:.0f}"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="floor" viewBox="{view}" role="img" '
        f'aria-label="{escape(drawing.description)}" font-family="{escape(FONT)}">'
        f"{''.join(map(_rect, drawing.areas))}"
        '<g stroke-linejoin="round" stroke-linecap="round" pointer-events="none">'
        f"{''.join(map(_path, drawing.paths))}</g>"
        f"{''.join(map(_rect, drawing.boxes))}"
        f'<g pointer-events="none">{"".join(map(_label, drawing.labels))}</g></svg>'
    )


def _rect(rect: Rect) -> str:
    box = rect.box
    attributes = (
        f'x="{box.left:.1f}" y="{box.top:.1f}" width="{box.width:.1f}" height="{box.height:.1f}" '
        f'rx="{rect.radius:g}" fill="{rect.fill}"'
    )
    if rect.edge:
        attributes += f' stroke="{rect.edge}" stroke-width="{rect.edge_width:g}"'
    if rect.tasks:
        attributes += f' data-tasks="{escape(json.dumps(rect.tasks))}"'
    if rect.station is not None:
        attributes += f' data-station="{rect.station}"'
    if rect.choice:
        attributes += f' data-choice="{escape(rect.choice)}"'
    if not rect.hint:
        return f"<rect {attributes}/>"
    hint = escape("\n".join(rect.hint))
    return f"<rect {attributes}><title>{hint}</title></rect>"


def _path(path: Path) -> str:
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in path.points)
    look = f'fill="{path.fill or "none"}" stroke="{path.colour}" stroke-width="{path.width:g}"'
    if path.dashed:
        look += ' stroke-dasharray="4 4"'
    return f'<{"polygon" if path.fill else "polyline"} points="{points}" {look}/>'


def _label(label: Label) -> str:
    baseline = label.y + 0.35 * label.size
    attributes = f'x="{label.x:.1f}" y="{baseline:.1f}" font-size="{label.size:g}" fill="{label.colour}"'
    if label.anchor != "start":
        attributes += f' text-anchor="{label.anchor}"'
    if label.bold:
        attributes += ' font-weight="700"'
    return f"<text {attributes}>{escape(label.text)}</text>"
