"""Fixed benches to scale, with each operator's loop in the aisle and the spare pieces where they stand."""

import math
from itertools import groupby, pairwise

from mmulb.model.loops import loop_of
from mmulb.model.numbers import figure
from mmulb.plots.cell_plan import NAME_COLUMN, OPERATOR_COLUMN, CellPlan
from mmulb.plots.drawing import Anchor, Drawing, Label, Path, Point, Rect, arrowhead, dot, fitted, u_turn
from mmulb.plots.floor_look import FloorLook, add_key, rack_hint, task_hint, time_text
from mmulb.plots.floor_plan import step_text
from mmulb.plots.parts import Box

_ROW_WIDTH = OPERATOR_COLUMN - 6
_HEAD, _FOOT, _LINE_HEIGHT = 44, 46, 14
_SHORTEST_WAY_WITH_ARROW = 45
_MOST_TASKS_IN_HINT = 8
# Of a taller cell, one station's picture shows only its own benches and some pixels of its neighbours'.
_TALLEST_SHOWN_WHOLE, _ROUND_HIGHLIGHT = 720, 70


def draw_cell(look: FloorLook, plan: CellPlan, *, at_rest: bool = True) -> Drawing:
    """Without `at_rest`, the spare pieces are left out, for a player that moves them."""
    colours = look.colours
    drawing = Drawing(look.description, plan.width, top=-_HEAD, bottom=plan.length + _FOOT)
    _add_product_path(drawing, look, plan)
    _add_stretches(drawing, look, plan)
    for place in range(len(plan.benches)):
        _add_bench(drawing, look, plan, place)
    for number in look.balance.flow_order:
        _add_loop(drawing, look, plan, number)
    key = {look.mark_label: (colours.text, colours.text)} if look.marked else {}
    if at_rest and _add_racks(drawing, look, plan):
        key["Spare pieces, with their number"] = colours.surface, colours.text
    if plan.cell.is_measured:
        _add_scale_bar(drawing, look, plan)
    add_key(drawing, key, colours)
    return drawing if look.highlight is None else _round_station(drawing, look, plan, look.highlight)


def _round_station(drawing: Drawing, look: FloorLook, plan: CellPlan, number: int) -> Drawing:
    own = [plan.benches[place] for place in plan.benches_of(look.balance.stations[number - 1].tasks)]
    if not own or drawing.height <= _TALLEST_SHOWN_WHOLE:
        return drawing
    top, bottom = min(box.top for box in own), max(box.bottom for box in own)
    return drawing.between(top - _ROUND_HIGHLIGHT, bottom + _ROUND_HIGHLIGHT)


def _add_product_path(drawing: Drawing, look: FloorLook, plan: CellPlan) -> None:
    colours, left = look.colours, OPERATOR_COLUMN + NAME_COLUMN + plan.depth / 2
    right, colour = plan.width - left, colours.tint(colours.muted, 0.6)
    start, turn = (left, -22), plan.length + 26
    drawing.labels.append(Label(left, -34, "Entrance", colours.text, 14, "middle", bold=True))
    if plan.is_straight:
        end, arrow = (left, turn - 6), ((left, 0), (left, turn))
        drawing.paths.append(Path([start, end], colour, 3))
        drawing.labels.append(Label(left, turn + 11, "Exit", colours.text, 14, "middle", bold=True))
    else:
        end, arrow = (right, -16), ((right, 0), (right, -24))
        drawing.paths.append(Path([start, *u_turn(left, right, turn, 20), end], colour, 3))
        drawing.paths.append(arrowhead((left, turn), (right, turn), colour, at=0.53, size=6))
        drawing.labels.append(Label(right, -34, "Exit", colours.text, 14, "middle", bold=True))
    drawing.paths += [arrowhead(start, (left, -5), colour, size=6), arrowhead(*arrow, colour, size=6)]


def _add_stretches(drawing: Drawing, look: FloorLook, plan: CellPlan) -> None:
    """A band behind each run of benches that one station works on one leg. Its longest has the figures."""

    def owner(place: int) -> tuple[int, bool]:
        return look.balance.station_of[plan.cell.benches[place].tasks[0]], plan.on_exit_leg[place]

    bands: dict[int, list[tuple[Box, bool]]] = {}
    for (number, is_exit), places in groupby(range(len(plan.benches)), owner):
        boxes = [plan.benches[place] for place in places]
        top, bottom = min(box.top for box in boxes), max(box.bottom for box in boxes)
        band = Box(2, top + 1.5, OPERATOR_COLUMN + NAME_COLUMN + 12, max(0, bottom - top - 3))
        bands.setdefault(number, []).append((plan.on_side(band, is_exit), is_exit))
        drawing.breaks.append(top)
    for number, own in bands.items():
        longest = max(own, key=lambda band: band[0].height)
        for box, is_exit in own:
            drawing.areas.append(look.band(box, number))
            rows = [look.title(number)]
            if (box, is_exit) == longest:
                rows = _station_rows(look, plan, number, _lines_in(box))
            x = box.right - 8 if is_exit else box.left + 8
            column = box._replace(left=x, width=_ROW_WIDTH)
            _add_rows(drawing, rows, column, "end" if is_exit else "start", look.ink(number), bold_first=True)


def _station_rows(look: FloorLook, plan: CellPlan, number: int, lines: int) -> list[str]:
    """The station's name, people, load and walk, as far as they fit."""
    line, walk = look.balance.instance, []
    if plan.cell.is_measured and (loop := loop_of(line, look.balance.stations[number - 1].tasks)).metres:
        walk = [f"Walks {figure(loop.metres)} m, {time_text(line, loop.time)}"]
    time, _, share = look.load(number).rpartition(" · ")
    if lines == 1:
        who = ", ".join(look.people.get(number, ())) or look.title(number)
        return [f"{who} · {share.partition(' ')[0]}"]
    is_too_wide = fitted(look.load(number), _ROW_WIDTH, size=12) != [look.load(number)]
    load = [share, time] if is_too_wide else [look.load(number)]
    people = look.notes(number)[:1] if look.people.get(number) else []
    return [look.title(number), *people, *load, *walk, *look.notes(number)[len(people) :]][:lines]


def _add_bench(drawing: Drawing, look: FloorLook, plan: CellPlan, place: int) -> None:
    line, colours, bench, box = (
        look.balance.instance,
        look.colours,
        plan.cell.benches[place],
        plan.benches[place],
    )
    number, is_exit = look.balance.station_of[bench.tasks[0]], plan.on_exit_leg[place]
    colour, is_marked = look.station_colours[number], any(task in look.marked for task in bench.tasks)
    hint = [f"Bench {plan.cell.label(place)}, {look.balance.name_of(number)}"]
    for task in bench.tasks[:_MOST_TASKS_IN_HINT]:
        hint.append(", ".join(task_hint(line, task, line.mean_times[task])))
    fill = colours.text if is_marked else colours.tint(colour, 0.45)
    top = box._replace(top=box.top + 1, height=max(1, box.height - 2))
    drawing.boxes.append(Rect(top, fill, colour, 1.2, 3, tuple(hint), tuple(bench.tasks), number))
    if box.height < _LINE_HEIGHT - 3:
        return
    ink = colours.surface if is_marked else colours.text
    drawing.labels.append(Label(box.x, box.y, str(place + 1), ink, 11, "middle"))
    rows, lines = [bench.name] if bench.name else [], _lines_in(box)
    rows += [step_text(line, task) for task in bench.tasks]
    if len(rows) == 1:
        rows = fitted(rows[0], NAME_COLUMN - 4, size=12, lines=min(lines, 3))
    elif len(rows) > lines > 1:
        rows[lines - 1 :] = [f"and {len(rows) - lines + 1} more"]
    column = Box(box.right + 6 if is_exit else box.left - 6, box.top, NAME_COLUMN - 4, box.height)
    anchor: Anchor = "start" if is_exit else "end"
    _add_rows(drawing, rows[:lines], column, anchor, colours.text, bold_first=bool(bench.name))


def _lines_in(box: Box) -> int:
    return max(1, int((box.height + 1) // _LINE_HEIGHT))


def _add_rows(
    drawing: Drawing, rows: list[str], column: Box, anchor: Anchor, ink: str, *, bold_first: bool
) -> None:
    """Lines of text, anchored at the column's left and centred in its height."""
    first = column.y - (len(rows) - 1) * _LINE_HEIGHT / 2
    for row, text in enumerate(rows):
        [shown] = fitted(text, column.width, size=12)
        bold = bold_first and row == 0
        drawing.labels.append(Label(column.left, first + row * _LINE_HEIGHT, shown, ink, 12, anchor, bold))


def _add_loop(drawing: Drawing, look: FloorLook, plan: CellPlan, number: int) -> None:
    colour, tasks = look.station_colours[number], look.balance.stations[number - 1].tasks
    places = plan.benches_of(tasks)
    if len(places) > 1:
        for start, end in pairwise([*places, places[0]]):
            way = plan.way_between(start, end)
            drawing.paths.append(Path(way, colour, 2.5))
            near, far = max(pairwise(way), key=lambda ends: math.dist(*ends))
            if (length := math.dist(near, far)) >= _SHORTEST_WAY_WITH_ARROW:
                drawing.paths.append(arrowhead(near, far, colour, at=0.6 + 4 / length))
    if number != look.highlight:
        radius = 3.5 if len(places) > 1 else 6
        drawing.boxes += [dot(plan.stands[place], radius, colour) for place in places]
        return
    for place in places:
        step = tasks.index(plan.cell.benches[place].tasks[0]) + 1
        _add_numbered_dot(drawing, look, plan.stands[place], step, colour)


def _add_racks(drawing: Drawing, look: FloorLook, plan: CellPlan) -> bool:
    """Returns whether there are any."""
    spare = look.balance.launch.spare if look.balance.launch else ()
    for place, pieces in zip(look.balance.places, spare, strict=False):
        if pieces:
            spot = plan.after(plan.cell.bench_of[place.tasks[-1]])
            _add_numbered_dot(drawing, look, spot, pieces, look.colours.text, rack_hint(pieces))
    return any(spare)


def _add_numbered_dot(
    drawing: Drawing, look: FloorLook, centre: Point, number: int, edge: str, hint: tuple[str, ...] = ()
) -> None:
    drawing.boxes.append(dot(centre, 8, look.colours.surface, edge, hint))
    drawing.labels.append(Label(*centre, str(number), look.colours.text, 11, "middle", bold=True))


def _add_scale_bar(drawing: Drawing, look: FloorLook, plan: CellPlan) -> None:
    metres = 10 ** math.floor(math.log10(OPERATOR_COLUMN / plan.scale))
    left, right, level = 8, 8 + metres * plan.scale, plan.length + 26
    bar = [(left, level - 4), (left, level), (right, level), (right, level - 4)]
    drawing.paths.append(Path(bar, look.colours.muted, 1.2))
    drawing.labels.append(Label(right + 6, level - 2, f"{metres:g} m", look.colours.muted, 12))
