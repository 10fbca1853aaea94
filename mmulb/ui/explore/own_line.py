"""The planner's own stations in the explorer: what an edit did to them, mending them, and adopting them."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mmulb.errors import MmulbError
from mmulb.model.balance import Balance
from mmulb.model.carrying import carry_over
from mmulb.model.plurals import count
from mmulb.model.references import renumbered_tasks
from mmulb.model.today_fields import MOST_AT_A_STATION
from mmulb.saving.work import is_same
from mmulb.solve import require_tasks_fit
from mmulb.studies.rebalancing import Rebalanced, modest_moves, rebalance
from mmulb.studies.scenarios import have_same_demand
from mmulb.studies.wording import move_columns, station_changes
from mmulb.ui.common import background
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.messages import plain
from mmulb.ui.common.solving import show_impossible
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed, latest
from mmulb.ui.explore import history
from mmulb.ui.explore.locks import locked_stations

_MOST_NAMED = 6
_SEARCHING = "Looking for the fewest moves."


class Mended(NamedTuple):
    """A balance that did not hold, and what the fewest moves made of it."""

    before: Balance
    after: Balance


def own_line_actions(balance: Balance) -> None:
    """The buttons beside the title."""
    work = workspace()
    if not balance.feasible:
        st.button(
            "Mend with the fewest moves",
            key="mend",
            type="primary",
            icon=":material/build:",
            disabled=bool(background.running("mend")),
            on_click=_start_mending,
            args=(balance,),
        )
    today = work.today(work.instance)
    if today is not None and is_same(replace(balance, launch=None), today):
        _head_counts(today)
    else:
        st.button(
            "Make this today's line",
            key="adopt",
            icon=":material/push_pin:",
            help="Later edits, moves and comparisons start from these stations. Undo is under *Tasks*.",
            disabled=bool(work.problems),
            on_click=_adopt,
            args=(balance,),
        )


def own_line_notices(balance: Balance) -> None:
    """What the planner has yet to see of this balance."""
    work = workspace()
    if work.run and work.is_outdated(work.run) and work.instance.cycle_time is not None:
        with _notice_row():
            st.warning("This was made for an earlier version of the line.", icon=":material/history:")
            st.button("Show these stations on the edited line", on_click=_catch_up, args=(balance,))
    elif _is_for_other_demand(balance):
        with _notice_row():
            st.info("This balance is for another demand than that on the Line page.", icon=":material/tune:")
            adopt = partial(_adopt, balance, with_demand=True)
            st.button("Make it today's line, with its demand", on_click=latest("adopt-demand", adopt))
    if new := [task for task in balance.path if task in work.new_tasks]:
        with _notice_row():
            st.info(plain(_new_tasks_text(balance, new)), icon=":material/fiber_new:")
            st.button("Seen", key="seen", icon=":material/check:", on_click=work.new_tasks.clear)
    mended: Mended | None = st.session_state.get("mended")
    if mended and mended.after is balance:
        with _notice_row():
            st.success(plain(_mended_text(mended)), icon=":material/build:")
            st.button("Undo", key="undo-mending", icon=":material/undo:", on_click=_undo, args=(balance,))
    if st.session_state.get("unmendable") is balance and (error := _obstacle(balance)):
        show_impossible(error)


def _is_for_other_demand(balance: Balance) -> bool:
    work, own = workspace(), balance.instance
    same_models = [model.name for model in own.models] == [model.name for model in work.instance.models]
    is_comparable = same_models and own.demand_takt is not None and not work.problems
    return is_comparable and not have_same_demand(own, work.instance)


def _notice_row() -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="center", wrap=False)


def _new_tasks_text(balance: Balance, tasks: list[str]) -> str:
    line = balance.instance
    placed = [
        f"{line.task(task).label} is with {balance.name_of(balance.station_of[task])}" for task in tasks
    ]
    return f"New task {placed[0]}." if len(placed) == 1 else f"New tasks: {_listed(placed)}."


def _mended_text(mended: Mended) -> str:
    before, after = mended
    columns = move_columns(before, after)
    moves = [
        f"{after.instance.task(task).label} from {source} to {target}"
        for task, source, target in zip(columns["Task"], columns["From"], columns["To"], strict=True)
    ]
    said = [
        f"Mended with {count(len(moves), 'move')}: {_listed(moves)}." if moves else "Mended without a move."
    ]
    if after.head_count != before.head_count:
        said.append(f"It takes {count(after.head_count, 'operator')} in place of {before.head_count}.")
    elif not moves and after.path != before.path:
        said.append("The order of work changes.")
    return " ".join([*said, station_changes(before, after)]).strip()


def _listed(parts: list[str]) -> str:
    more = len(parts) - _MOST_NAMED
    return "; ".join(parts[:_MOST_NAMED]) + (f"; and {more} more" if more > 0 else "")


def _catch_up(balance: Balance) -> None:
    work = workspace()
    renamed, work.run = renumbered_tasks(balance.instance.tasks, work.instance.tasks), None
    work.show_carried(carry_over(balance, work.instance, renamed=renamed))


def _adopt(balance: Balance, *, with_demand: bool = False) -> None:
    work, said = workspace(), "This is now today's line."
    work.adopt(balance, with_demand=with_demand)
    if not have_same_demand(work.instance, balance.instance):
        said += " It is measured against the demand on the Line page, which has not changed."
    st.toast(said, icon=":material/push_pin:", duration="long")


def _undo(shown: Balance) -> None:
    work = workspace()
    work.select(history.step(work, shown, -1))


def _obstacle(balance: Balance) -> MmulbError | None:
    """Why no move can mend it, if that is plain without a search."""
    try:
        require_tasks_fit(balance.instance)
    except MmulbError as error:
        return error
    return None


def _start_mending(balance: Balance) -> None:
    if _obstacle(balance):
        st.session_state["unmendable"] = balance
        return
    start, locked = replace(balance, labels=balance.names), locked_stations(balance)

    def search(job: Job) -> Balance:
        job.report(0, _SEARCHING)
        options = rebalance(
            start,
            locked=locked,
            keep_places=False,
            on_progress=lambda progress: job.report(progress.fraction, _SEARCHING),
            stop=job.stop,
        )
        return fewest_moves(start, options).balance

    background.start("mend", "Mending", search, on_done=partial(_take_mended, balance))


def fewest_moves(start: Balance, options: tuple[Rebalanced, ...]) -> Rebalanced:
    """The fewest moves that need no further operator, unless those would make it a whole new line."""
    most = max(len(options[0].moves), modest_moves(start))
    modest = (option for option in options if len(option.moves) <= most)
    return min(modest, key=lambda o: (max(o.balance.head_count, start.head_count), len(o.moves)))


def _take_mended(before: Balance, after: Balance) -> None:
    work = workspace()
    if (work.selected or work.today(work.instance)) is not before:
        st.toast("The balance changed during the search, so it was not mended.")
        return
    work.select(history.record(work, before, after))
    st.session_state["mended"] = Mended(before, after)


def _head_counts(today: Balance) -> None:
    """How many work at each of today's stations, and what they are called."""
    work = workspace()
    with st.popover(
        "Operators today", icon=":material/group:", key="head-counts", disabled=bool(work.problems)
    ):
        station = st.selectbox("Station", today.flow_order, format_func=today.name_of, key="staffed-station")
        st.number_input(
            "Operators who work there",
            min_value=1,
            max_value=MOST_AT_A_STATION,
            help="Two or more at one station share its work.",
            **followed("staffed", today.operators[station - 1], partial(_set_head_count, today, station)),
        )
        if today.names != (in_order := replace(today, labels=())).names:
            renumber = latest("renumber", partial(work.adopt, in_order))
            st.button("Number them along the line", icon=":material/format_list_numbered:", on_click=renumber)


def _set_head_count(today: Balance, station: int, operators: int) -> None:
    line = today.instance
    number = line.current_stations[today.stations[station - 1].tasks[0]]
    workspace().edit_line(
        line.replace(current_operators={**(line.current_operators or {}), number: operators})
    )
