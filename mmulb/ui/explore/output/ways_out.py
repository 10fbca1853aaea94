"""Without room for spare pieces, or without a plan that will do: move tasks, or add an operator."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mmulb.errors import NotFoundError
from mmulb.flow import verdict as words
from mmulb.flow.planning import obstacle_to_moving
from mmulb.model.balance import Balance
from mmulb.model.moves import with_labels_of
from mmulb.model.plan import Plan, Plans
from mmulb.model.plurals import count
from mmulb.model.result import Result
from mmulb.solve import lower_bound, solve
from mmulb.ui.common import background
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.messages import plain
from mmulb.ui.common.moves import moves_view
from mmulb.ui.common.solving import default_seconds, describe, reporter
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import latest
from mmulb.ui.explore import history
from mmulb.ui.explore.output import desk

_MOVING_SECONDS = 5


def ways_out(planning: desk.Planning) -> None:
    if planning.plans is None:
        return
    best, balance = planning.plans.recommended, planning.balance
    if best.meets_demand and not best.spare_pieces:
        return
    if planning.moved is not None:
        with st.container(border=True, key="moved-plan"):
            _offer(planning, planning.plans, planning.moved.recommended)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if best.meets_demand:
            st.markdown("No room for spare pieces?", width="content")
        else:
            cause = words.shortfall(best)
            st.markdown(f"**No plan found meets the demand.** {plain(cause)}", width="content")
        if len(balance.stations) > 1 and not obstacle_to_moving(balance):
            search = latest("plan-move", partial(_search_moves, planning))
            st.button("Search with tasks moved", icon=":material/swap_horiz:", on_click=search)
        if not best.meets_demand:
            _next_head_count(balance)


def _search_moves(planning: desk.Planning) -> None:
    balance, terms = planning.balance, planning.terms._replace(max_spare=planning.terms.max_spare or 0)

    def work(job: Job) -> Plans:
        return desk.search_plans(job, balance, terms, time_limit=_MOVING_SECONDS, move_tasks=True)

    background.start("plan-moves", "Moving tasks", work, on_done=partial(setattr, planning, "moved"))


def _offer(planning: desk.Planning, unmoved: Plans, plan: Plan) -> None:
    before, after = planning.balance, plan.balance
    how = f"with {count(plan.spare_pieces, 'spare piece')}" if plan.spare_pieces else "without spare pieces"
    if after == before:
        st.markdown(
            f"**Moving tasks gained nothing.** The line makes {words.percent(plan)} of the demand {how}."
        )
    else:
        rivals = (other for other in unmoved if other.spare_pieces <= plan.spare_pieces)
        was = words.percent(max(rivals, key=lambda other: other.output))
        gain = f"**With tasks moved it makes {words.percent(plan)} of the demand {how},** instead of {was}."
        st.markdown(f"{gain} {plain(words.price_of_moves(before, after))}")
    if warning := words.free_walk_warning(before, after):
        st.warning(plain(warning), icon=":material/directions_walk:")
    if not plan.meets_demand:
        st.markdown(f"That does not meet the demand with {count(before.head_count, 'operator')}.")
    with st.container(horizontal=True):
        if after != before:
            use = latest("plan-use", partial(_use, before, after))
            st.button("Use this balance", type="primary" if plan.meets_demand else "secondary", on_click=use)
            with st.popover("Which tasks move", icon=":material/swap_horiz:"):
                moves_view(before, after)
        if not plan.meets_demand:
            _next_head_count(before)


def _use(before: Balance, after: Balance) -> None:
    """It counts as an edit, so that Undo goes back, and it stays within reach."""
    work = workspace()
    after = with_labels_of(replace(before, labels=before.names), after)
    work.select(history.record(work, before, after))
    work.planned = after


def _next_head_count(balance: Balance) -> None:
    line = balance.instance
    if len(balance.stations) < len(line.tasks) and not line.slow_machines:
        more = max(1, lower_bound(line) - len(balance.stations))
        label, add = f"Try {count(balance.head_count + more, 'operator')}", partial(_add_operator, balance)
        st.button(label, icon=":material/person_add:", on_click=latest("plan-add", add))


def _add_operator(balance: Balance) -> None:
    work, line = workspace(), balance.instance
    if work.run and work.run.result.instance == line and (known := _one_more(work.run.result, balance)):
        return work.select(known)

    def search(job: Job) -> Result:
        extra = max(1, len(balance.stations) + 1 - lower_bound(line))
        options = {"time_limit": default_seconds(line), "extra_stations": extra}
        result = solve(line, stop=job.stop, on_progress=reporter(job, line), **options)  # type: ignore[arg-type]
        if _one_more(result, balance) is None:
            raise NotFoundError(
                f"No balance was found with more than {count(balance.head_count, 'operator')}."
            )
        return result

    def keep(result: Result) -> None:
        workspace().keep(result, describe(result))
        workspace().select(_one_more(result, balance) or result.recommended)

    return background.start("solve", "Balancing", search, on_done=keep)


def _one_more(result: Result, balance: Balance) -> Balance | None:
    """The most even of the next head count's balances, since it leaves every operator the most slack."""
    fronts = (front for stations, front in result.fronts.items() if stations > len(balance.stations))
    return next((front[-1] for front in fronts), None)
