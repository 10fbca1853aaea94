"""The line as a list of operators and their steps. It is shown where the U is too small to read."""

from collections.abc import Mapping
from html import escape

from mmulb.model.balance import Balance
from mmulb.model.plurals import count
from mmulb.plots.floor_look import load_share
from mmulb.ui.common.messages import amount
from mmulb.ui.common.scripts import script

# Nobody reads more on a phone, and the list is made and sent for every screen.
_MOST_TASKS = 300


def operator_list(balance: Balance) -> None:
    if len(balance.instance.tasks) > _MOST_TASKS:
        return
    spare = balance.launch.spare if balance.launch else ()
    racks = {place.tasks[-1]: pieces for place, pieces in zip(balance.places, spare, strict=False) if pieces}
    cards = "".join(_card(balance, number, racks) for number in balance.flow_order)
    script("explore/operator_list", isolate_styles=False)(key="operator-list", data={"cards": cards})


def _card(balance: Balance, number: int, racks: Mapping[str, int]) -> str:
    """`racks` has the spare pieces that lie after a task."""
    line, station, operators = balance.instance, balance.stations[number - 1], balance.operators[number - 1]
    load = balance.loads[number - 1] / operators
    each = " each" if operators > 1 else ""
    facts = f"{amount(load, line.time_unit)}{each} · {load_share(line, load)}"
    steps = [_step(balance, order, task, racks.get(task, 0)) for order, task in enumerate(station.tasks, 1)]
    if number in balance.crossovers:
        steps.insert(len(station.front), "<p class='remark'>Cross to the exit leg</p>")
    kind = "over" if number in balance.overloaded else ""
    return (
        f"<section class='{kind}'><p><b>{escape(balance.name_of(number))}</b><span>{escape(facts)}</span></p>"
        f"<div class='bar' style='width: {min(1, load / line.cycle):.0%}'></div>{''.join(steps)}</section>"
    )


def _step(balance: Balance, order: int, id: str, spare: int) -> str:
    line = balance.instance
    name, time = line.task(id).name, amount(line.mean_times[id], line.time_unit)
    words = f"{escape(name)} <small>({escape(id)})</small>" if name and name != id else f"Task {escape(id)}"
    rack = f"<p class='remark'>Then a rack with {count(spare, 'spare piece')}</p>" if spare else ""
    return f"<p><span>{order}. {words}</span><span>{escape(time)}</span></p>{rack}"
