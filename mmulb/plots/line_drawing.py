"""A line without fixed benches: the product runs down the left leg, round the bend and up the right leg."""

from mmulb.model.plurals import count
from mmulb.plots.drawing import Drawing, Label, Path, Point, Rect, arrowhead, fitted, text_width, u_turn
from mmulb.plots.floor_look import FloorLook, add_key, rack_hint, task_hint, time_text
from mmulb.plots.floor_plan import (
    BACK_LEG,
    FRONT_LEG,
    GAP,
    HEADING_LINE,
    LINE_HEIGHT,
    WIDTH,
    Band,
    Chip,
    Rack,
    floor_plan,
)

_HEAD, _FOOT = 44, 40  # pixels above the first station and under the last
_CONVEYOR_WIDTH = 20


def draw_line(look: FloorLook) -> Drawing:
    plan, colours = floor_plan(look), look.colours
    lowest = max([plan.bands[-1].box.bottom, *(rack.box.bottom for rack in plan.racks)])
    drawing = Drawing(look.description, WIDTH, top=-_HEAD, bottom=lowest + _FOOT)
    drawing.breaks = [band.box.top - GAP / 2 for band in plan.bands if band.box.top > 0]
    _add_conveyor(drawing, look)
    for band in plan.bands:
        _add_station(drawing, look, band)
        for chip in band.front + band.back:
            _add_step(drawing, look, chip, band.number)
        if band.side == "crossover":
            _add_walk(drawing, look, band)
    for rack in plan.racks:
        _add_rack(drawing, look, rack)
    if look.marked:
        add_key(drawing, {look.mark_label: (colours.text, colours.text)}, colours)
    return drawing


def _add_conveyor(drawing: Drawing, look: FloorLook) -> None:
    colours, start, end = look.colours, drawing.top + 32, drawing.bottom - 14
    drawing.labels.append(Label(2, start - 22, "Entrance", colours.text, 14, bold=True))
    arrows: list[tuple[Point, Point]] = [((FRONT_LEG, start), (FRONT_LEG, start + 8))]
    points: list[Point]
    if look.balance.instance.layout == "straight":
        points = [(FRONT_LEG, start), (FRONT_LEG, end - 4)]
        arrows.append(((FRONT_LEG, end - 8), (FRONT_LEG, end)))
        drawing.labels.append(Label(FRONT_LEG + 20, end - 4, "Exit", colours.text, 14, bold=True))
    else:
        points = [(FRONT_LEG, start), *u_turn(FRONT_LEG, BACK_LEG, end, 26), (BACK_LEG, start)]
        arrows.append(((BACK_LEG, start + 4), (BACK_LEG, start - 4)))
        arrows += [((0, end), (WIDTH * share, end)) for share in (0.25, 0.5, 0.75)]
        drawing.labels.append(Label(WIDTH - 8, start - 22, "Exit", colours.text, 14, "end", bold=True))
    drawing.paths.append(Path(points, colours.tint(colours.text, 0.72), _CONVEYOR_WIDTH))
    drawing.paths += [arrowhead(*ends, colours.surface) for ends in arrows]


def _add_station(drawing: Drawing, look: FloorLook, band: Band) -> None:
    number, colours, heading = band.number, look.colours, band.heading
    ink = look.ink(number)
    drawing.areas.append(look.band(band.box, number))
    level = heading.top + HEADING_LINE / 2
    room = heading.width - text_width(look.load(number), 13) - 20
    [title] = fitted(look.title(number), room, size=14)
    drawing.labels += [
        Label(heading.left + 2, level, title, ink, 14, bold=True),
        Label(heading.right - 8, level, look.load(number), ink, 13, "end", bold=True),
    ]
    for row, note in enumerate(look.notes(number), 1):
        [text] = fitted(note, heading.width)
        drawing.labels.append(Label(heading.left + 2, level + row * HEADING_LINE, text, colours.text))


def _add_step(drawing: Drawing, look: FloorLook, chip: Chip, station: int) -> None:
    line, colours, box = look.balance.instance, look.colours, chip.box
    fill, edge, ink, faint = colours.surface, colours.tint(colours.muted, 0.4), colours.text, colours.muted
    if chip.task in look.marked:
        fill, edge, ink, faint = colours.text, colours.text, colours.surface, colours.surface
    time = line.mean_times[chip.task]
    hint = task_hint(line, chip.task, time)
    drawing.boxes.append(Rect(box, fill, edge, hint=hint, tasks=(chip.task,), station=station))
    for row, text in enumerate(chip.text):
        drawing.labels.append(Label(box.left + 8, box.top + 3 + (row + 0.5) * LINE_HEIGHT, text, ink))
    leg = FRONT_LEG if box.left < WIDTH / 2 else BACK_LEG
    drawing.labels += [
        Label(box.right - 8, box.y, time_text(line, time), faint, 12, "end"),
        Label(leg, box.y, str(chip.step), colours.surface, 11.5, "middle", bold=True),
    ]


def _add_walk(drawing: Drawing, look: FloorLook, band: Band) -> None:
    """Over from the last step on the entrance leg, and back from the very last to the first."""
    first, last, over, end = band.front[0].box, band.front[-1].box, band.back[0].box, band.back[-1].box
    line, colour = look.balance.instance, look.colours.muted
    there = (last.right + 5, last.y + 5), (over.left - 5, over.y + 5)
    back = (end.left - 5, end.y - 5), (first.right + 5, first.y - 5)
    for start, finish in (there, back):
        drawing.paths += [Path([start, finish], colour, 1.5, dashed=True), arrowhead(start, finish, colour)]
    walk = line.rules.crossover_time
    words = f"Walks {time_text(line, walk)}" if walk else "Crosses the U"
    drawing.labels.append(Label(WIDTH / 2, band.heading.top + HEADING_LINE / 2, words, colour, 12, "middle"))


def _add_rack(drawing: Drawing, look: FloorLook, rack: Rack) -> None:
    colours, words = look.colours, count(rack.pieces, "spare piece")
    drawing.boxes.append(Rect(rack.box, colours.surface, colours.text, 1.5, 11, rack_hint(rack.pieces)))
    drawing.labels.append(Label(rack.box.x, rack.box.y, words, colours.text, 12, "middle", bold=True))
