"""Hands a simulation's own times to the player in the browser."""

import math
from itertools import accumulate
from typing import Any

import numpy as np
import streamlit as st

from mmulb.flow.simulation import Flow
from mmulb.flow.verdict import ACTIVITY_TITLES
from mmulb.model.balance import Balance
from mmulb.model.folding import fold, sides
from mmulb.plots.cell_drawing import draw_cell
from mmulb.plots.cell_plan import CellPlan
from mmulb.plots.floor_look import FloorLook
from mmulb.plots.flow import activity_colours
from mmulb.plots.model_marks import model_marks
from mmulb.plots.style import palette, shorten
from mmulb.plots.svg import to_svg
from mmulb.ui.common.charts import is_dark
from mmulb.ui.common.scripts import script

_PER_CYCLE = 1_000  # times are sent in thousandths of the cycle time
_PIECE_ROOM = 24  # pixels before the first bench and after the last
_MOST_CYCLES, _FEWEST_CYCLES, _MOST_TIMES = 240, 40, 4_000


def player(flow: Flow) -> None:
    kept, film = st.session_state.get("player-film", (None, {}))
    if kept is not flow:
        st.session_state["player-film"] = flow, (film := film_of(flow))
    colours = palette(is_dark())
    models = [
        {
            "name": name,
            "letters": letters,
            "line": colours.colour(k),
            "fill": colours.tint(colours.colour(k), 0.35),
        }
        for name, (k, letters) in model_marks(flow.balance.instance).items()
    ]
    shown = activity_colours(colours) | {"working": colours.colour(2)}
    activities = {
        name: {"title": title, "colour": shown[name]}
        for name, title in ACTIVITY_TITLES.items()
        if name in ("working", "starved", "blocked") or flow.time_spent[name].any()
    }
    look = {name: getattr(colours, name) for name in ("text", "muted", "grid", "surface")}
    component = script("explore/output/player")
    data = {"film": film, "models": models, "activities": activities, "colours": look}
    component(key="player", data=data | {"benches": _benches(flow.balance)})


def film_of(flow: Flow) -> dict[str, Any]:
    route, balance, line = flow.route, flow.balance, flow.balance.instance
    cycles = min(_MOST_CYCLES, max(_FEWEST_CYCLES, _MOST_TIMES // route.places))
    run, scale = flow.timeline(math.ceil(cycles / len(flow.sequence))), _PER_CYCLE / line.cycle
    lags, (rows, spots) = route.lags(flow.spare), _spots(balance)

    def times(table: np.ndarray, place: int) -> list[int]:
        return np.rint(table[:cycles, place] * scale).astype(int).tolist()

    places = []
    for place, early in enumerate(route.early_stages):
        lag = int(lags[early[0] if early else place])
        described = {
            "spot": spots[place],
            "lag": lag,
            "machines": int(lags[place]) - lag,
            "spare": (*flow.spare, 0)[place],
            "walk": route.time(route.walks[place]) * scale,
            **{name: times(getattr(run, name), place) for name in ("began", "finished", "left")},
        }
        places.append(described | ({"manual": times(run.manual, place)} if early else {}))
    operators = [
        {
            "name": shorten(balance.names[station], 10),
            "title": balance.name_of(station + 1),
            "places": [place for place, at in enumerate(route.stations) if at == station],
        }
        for station in dict.fromkeys(route.stations)
    ]
    return {
        "token": str(
            hash((balance.stations, balance.labels, flow.launch, flow.real_cycle_time, line.timing))
        ),
        "cycle": _PER_CYCLE,
        "takt": line.demand_takt and line.demand_takt * scale,
        "rows": rows,
        "straight": line.layout == "straight",
        "sequence": route.numbered(flow.sequence).tolist(),
        "places": places,
        "operators": operators,
    }


def _benches(balance: Balance) -> dict[str, Any] | None:
    """The picture of a line's fixed benches, and where in it pieces and operators stand."""
    line = balance.instance
    if line.cell is None:
        return None
    plan = CellPlan(line.cell, line.layout)
    first, last = plan.benches[0], plan.benches[-1]
    way_out = (last.x, last.top - _PIECE_ROOM if plan.on_exit_leg[-1] else last.bottom + _PIECE_ROOM)
    places = []
    for _, tasks in balance.places:
        benches, times = [line.cell.bench_of[task] for task in tasks], [line.mean_times[t] for t in tasks]
        done = [time / (sum(times) or 1) for time in accumulate(times)]
        machines = [line.cell.bench_of[task] for task in tasks if line.task(task).machine_time]
        places.append({"steps": list(zip(benches, done, strict=True)), "machines": machines})
    return {
        "svg": to_svg(draw_cell(FloorLook(balance, is_dark()), plan, at_rest=False)),
        "width": plan.width,
        "straight": plan.is_straight,
        "path": [(first.x, first.top - _PIECE_ROOM), *((box.x, box.y) for box in plan.benches), way_out],
        "stands": plan.stands,
        "places": places,
    }


def _spots(balance: Balance) -> tuple[int, list[float]]:
    """The rows of the U, and how far along its path each place is. A row is 1 long, and so is the bend."""
    side_of = sides(balance)
    rows = [row for row in fold(balance) if side_of[row.stations[0]] != "bend"]
    row_of = {station: number for number, row in enumerate(rows) for station in row.stations}
    length, spots, met = max(1, len(rows)), [], set()
    for station, _ in balance.places:
        if side_of[station] == "bend":
            spots.append(length + 0.5)
        elif side_of[station] == "back" or station in met:
            spots.append(2 * length + 0.5 - row_of[station])
        else:
            spots.append(row_of[station] + 0.5)
        met.add(station)
    return length, spots
