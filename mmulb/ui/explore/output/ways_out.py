"""Without room for spare pieces, or without a plan that will do: move tasks, or add an operator."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mmulb.errors import NotFoundError
from mmulb.flow import verdict as words
from mmulb.flow.planning import obstacle_to_moving
from mmulb.model.balance import Balance
from mmulb.model.moves import with_labels_of
from mmulb.model.plan import Plan, Plans, keeps_up
from mmulb.model.plurals import count
from mmulb.model.result import Result
from mmulb.solve import lower_bound, solve
from mmulb.ui.common import background, recommendation
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.messages import plain
from mmulb.ui.common.moves import moves_view
from mmulb.ui.common.recommendation import RatedFront
from mmulb.ui.common.solving import default_seconds, describe, reporter
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import latest
from mmulb.ui.explore import history
from mmulb.ui.explore.output import kept_plans
from mmulb.ui.explore.output.kept_plans import BalancePlans, PlanSettings

_MOVING_SECONDS = 5


def ways_out(known: BalancePlans) -> None:
    if known.plans is None:
        return
    best, balance = known.plans.recommended, known.balance
    if not best.has_demand or (best.meets_demand and not best.spare_pieces):
        return
    if known.moved is not None:
        with st.container(border=True, key="moved-plan"):
            _offer(known, known.plans, known.moved.recommended)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if best.meets_demand:
            st.markdown("No room for spare pieces?", width="content")
        else:
            cause = words.shortfall(best)
            st.markdown(f"**No plan found meets the demand.** {plain(cause)}", width="content")
        if len(balance.stations) > 1 and not obstacle_to_moving(balance):
            search = latest("plan-move", partial(_search_moves, known))
            st.button("Search with tasks moved", icon=":material/swap_horiz:", on_click=search)
        if not best.meets_demand:
            _next_head_count(balance)


def _search_moves(known: BalancePlans) -> None:
    balance, settings = known.balance, known.settings._replace(max_spare=known.settings.max_spare or 0)

    def work(job: Job) -> Plans:
        return kept_plans.search_plans(job, balance, settings, time_limit=_MOVING_SECONDS, move_tasks=True)

    background.start("plan-moves", "Moving tasks", work, on_done=partial(setattr, known, "moved"))


def _offer(known: BalancePlans, unmoved: Plans, plan: Plan) -> None:
    before, after = known.balance, plan.balance
    how = f"with {count(plan.spare_pieces, 'spare piece')}" if plan.spare_pieces else "without spare pieces"
    if after == before:
        st.markdown(
            f"**Moving tasks gained nothing.** The line makes {words.percent(plan)} of the demand {how}."
        )
    else:
        with_as_few = (other for other in unmoved if other.spare_pieces <= plan.spare_pieces)
        was = words.percent(max(with_as_few, key=lambda other: other.output))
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
    work.keep_plan(after)


def _next_head_count(balance: Balance) -> None:
    """Another operator is offered only if no known balance meets the demand without one."""
    line, run = balance.instance, workspace().run
    front = recommendation.rated_front(run.result) if run and run.result.instance == line else None
    if front and _does_with_as_few(front, balance):
        use = latest("plan-add", partial(workspace().select, front.recommended))
        st.button("Use the recommended balance", icon=":material/star:", on_click=use)
    elif len(balance.stations) < len(line.tasks) and not line.slow_machines and keeps_up(line.cycle, line):
        more = max(1, lower_bound(line) - len(balance.stations))
        label, add = f"Try {count(balance.head_count + more, 'operator')}", partial(_add_operator, balance)
        st.button(label, icon=":material/person_add:", on_click=latest("plan-add", add))


def _does_with_as_few(front: RatedFront, balance: Balance) -> bool:
    """Whether the recommended balance meets the demand, as the visitor has set it, with no more operators."""
    if front.recommended == balance or kept_plans.settings_for(balance.instance) != PlanSettings():
        return False
    return (
        front.recommended_plans.recommended.meets_demand
        and front.recommended.head_count <= balance.head_count
    )


def _add_operator(balance: Balance) -> None:
    work, line = workspace(), balance.instance
    if work.run and work.run.result.instance == line and (known := _one_more(work.run.result, balance)):
        return work.select(known)

    def search(job: Job) -> tuple[Result, RatedFront | None]:
        extra = max(1, len(balance.stations) + 1 - lower_bound(line))
        progress = reporter(job, line)
        result = solve(
            line, time_limit=default_seconds(line), extra_stations=extra, stop=job.stop, on_progress=progress
        )
        if _one_more(result, balance) is None:
            raise NotFoundError(
                f"No balance was found with more than {count(balance.head_count, 'operator')}."
            )
        return result, recommendation.rate(result, job)

    def keep(found: tuple[Result, RatedFront | None]) -> None:
        result, front = found
        workspace().keep(result, describe(result))
        recommendation.recommend(front)
        if not (front and _does_with_as_few(front, balance)):
            workspace().select(_one_more(result, balance) or result.recommended)

    return background.start("solve", "Balancing", search, on_done=keep)


def _one_more(result: Result, balance: Balance) -> Balance | None:
    """The most even of the next head count's balances, since it leaves every operator the most slack."""
    fronts = (front for front in result.fronts.values() if front[0].head_count > balance.head_count)
    return next((front[-1] for front in fronts), None)
