"""How much of a proposal fits the manager's one page, and the picture of the loads that fills the rest."""

import math
from typing import NamedTuple

from mmulb.model.balance import Balance
from mmulb.model.numbers import figure
from mmulb.plots.drawing import Drawing, Label, Path, Rect, fitted
from mmulb.plots.parts import Box
from mmulb.plots.style import palette
from mmulb.saving.proposal import Change, Proposal, against_today
from mmulb.saving.report.rendering import PAGE_WIDTH

# In pixels, as the style sheet lays them out: the room that the titles and sentences leave, and its rows.
_ROOM, _FIGURE_ROW, _EQUIPMENT_ROW, _EQUIPMENT_TEXT, _MOVE_ROW = 620, 26, 21, 100, 18
_LOWEST_PICTURE, _HIGHEST_PICTURE, _NARROWEST_NAMED_BAR = 130, 330, 26
_MOST_KINDS, _FEWEST_MOVES = 8, 4


class ManagerPage(NamedTuple):
    """A proposal, cut to one page. The workbook has all its equipment and moves.

    changed_equipment: the kinds whose number changes, as far as they fit. `other_equipment` is the rest.
    loads: None if there is no room for the picture.
    """

    proposal: Proposal
    changed_equipment: list[Change]
    other_equipment: str
    moves: list[tuple[str, ...]]
    loads: Drawing | None


def manager_page(balance: Balance, todays_plan: Balance | None = None) -> ManagerPage | None:
    """None if there is no today's line to compare `balance` with."""
    if (proposal := against_today(balance, todays_plan)) is None:
        return None
    changed = [kind for kind in proposal.equipment if kind.difference]
    other = []
    if len(changed) > _MOST_KINDS:
        other.append(f"{len(changed) - _MOST_KINDS} more kinds change: see the workbook.")
    if same := [f"{kind.proposal} × {kind.name}" for kind in proposal.equipment if not kind.difference]:
        other.append(f"As today: {', '.join(same)}.")
    room = _ROOM - _FIGURE_ROW * len(proposal.figures)
    if proposal.equipment:
        room -= _EQUIPMENT_TEXT + _EQUIPMENT_ROW * len(changed[:_MOST_KINDS])
    moves = proposal.moves[: max(_FEWEST_MOVES, 2 * (room // _MOVE_ROW))]
    room -= _MOVE_ROW * math.ceil(len(moves) / 2)
    loads = (
        _loads(proposal.today, balance, min(room - 30, _HIGHEST_PICTURE)) if room >= _LOWEST_PICTURE else None
    )
    return ManagerPage(proposal, changed[:_MOST_KINDS], " ".join(other), moves, loads)


def _loads(today: Balance, proposal: Balance, height: float) -> Drawing:
    """A bar for each operator's load, today on the left and the proposal on the right, on one scale."""
    colours, takt, gap = palette(dark=False), proposal.instance.demand_takt, 40
    drawing, floor = Drawing("Each operator's load", PAGE_WIDTH, bottom=height), height - 32
    highest = max(takt or 0, *_each(today).values(), *_each(proposal).values())
    scale, width = (floor - 14) / highest, (PAGE_WIDTH - gap) / (today.head_count + proposal.head_count)
    left = 0.0
    for title, balance, colour in (
        ("Today", today, colours.muted),
        ("Proposal", proposal, colours.colour(0)),
    ):
        middle = left + width * balance.head_count / 2
        drawing.labels.append(Label(middle, height - 7, title, colours.text, 13, "middle", bold=True))
        for number, load in _each(balance).items():
            own_width = width * balance.operators[number - 1]
            box = Box(left + 0.08 * width, floor - scale * load, own_width - 0.16 * width, scale * load)
            drawing.areas.append(Rect(box, colours.tint(colour, 0.4), radius=2))
            if own_width >= _NARROWEST_NAMED_BAR:
                [name] = fitted(balance.names[number - 1], own_width, size=10)
                drawing.labels.append(Label(box.x, floor + 8, name, colours.muted, 10, "middle"))
                drawing.labels.append(Label(box.x, floor - 9, figure(load), colours.text, 10, "middle"))
            left += own_width
        left += gap
    if takt:
        level = floor - scale * takt
        drawing.paths.append(Path([(0, level), (PAGE_WIDTH, level)], colours.alert, 1.5))
        drawing.labels.append(Label(PAGE_WIDTH, level - 8, f"Takt {figure(takt)}", colours.alert, 11, "end"))
    return drawing


def _each(balance: Balance) -> dict[int, float]:
    """The load of one operator of each station, in the order of the flow."""
    return {k: balance.loads[k - 1] / balance.operators[k - 1] for k in balance.flow_order}
