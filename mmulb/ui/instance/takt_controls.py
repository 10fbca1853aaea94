"""The Line page's controls for how fast the line must run: cycle time, target loading and working time."""

from decimal import Context

import streamlit as st

from mmulb.model.numbers import exact, figure, show
from mmulb.model.timing import SECONDS_IN, Timing
from mmulb.ui.common.messages import amount, plain
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed

_USUAL_HOURS = 7.5
_LEAST_LOADING = 10.0  # in percent
# All demands are multiplied by one short decimal, which keeps the mix exact.
_FACTOR_ROUNDING = Context(prec=6)


def takt_controls() -> None:
    """The cycle time, the target loading and the way to both from the demand, for one row."""
    work = workspace()
    draft = work.draft
    st.number_input(
        f"Cycle time ({plain(draft.time_unit)})" if draft.time_unit else "Cycle time",
        value=None,
        step=1.0,
        format="%g",
        placeholder="Needed",
        help="The most work that one operator may have for each piece.",
        width=130,
        **followed("cycle-time", _as_float(draft.cycle_time), lambda time: work.edit(cycle_time=_tidy(time))),
    )
    loading = draft.timing.loading
    st.number_input(
        "Target loading (%)",
        value=None,
        step=5.0,
        format="%g",
        help="The cycle time as a share of the takt, which is the time in which one piece is needed. "
        "At 90%, each operator keeps a tenth of the takt in reserve.",
        disabled=loading is None,
        width=150,
        **followed("loading", loading and round(100.0 * loading, 1), _set_loading),
    )
    # A new key closes it once it has set the takt.
    with st.popover("From demand", icon=":material/calculate:", key=f"from-demand-{hash(draft.timing)}"):
        _from_demand()


def takt_remark() -> None:
    """Where the takt comes from, and a warning if the cycle time cannot meet it."""
    work = workspace()
    timing, unit = work.draft.timing, work.draft.time_unit
    takt, cycle_time = timing.demand_takt, timing.cycle_time
    if takt is None:
        if cycle_time is not None:
            st.caption("A search found this cycle time. There is no demand to meet until you type one.")
        return
    remark = f"The takt is {amount(takt, unit)}"
    if working_time := work.instance.working_time:
        pieces = figure(float(work.instance.total_demand))
        st.caption(
            plain(f"{remark}: {pieces} pieces in {_in_hours(working_time, unit)}. It follows the demand.")
        )
    elif takt != cycle_time:
        st.caption(plain(f"{remark}."))
    if cycle_time is not None and cycle_time > takt:
        st.warning("The cycle time is longer than the takt, so the line may miss the demand.")
        st.button(
            plain(f"Make {amount(cycle_time, unit)} the takt"),
            help="Use this if fewer pieces are needed.",
            on_click=work.set_timing,
            args=(Timing(cycle_time),),
        )


def _set_loading(percent: float | None) -> None:
    work = workspace()
    if work.draft.timing.demand_takt is None:
        return
    if percent is not None and not _LEAST_LOADING <= percent <= 100:
        st.toast(f"A target loading is from {_LEAST_LOADING:g}% to 100%.", icon=":material/error:")
    else:
        work.set_timing(work.draft.timing.with_loading(float(exact(percent or 100) / 100)))


def _from_demand() -> None:
    work = workspace()
    line, is_known = work.instance, work.draft.time_unit in SECONDS_IN
    hours = _USUAL_HOURS
    if is_known and line.working_time:
        hours = min(max(line.working_time * SECONDS_IN[work.draft.time_unit] / SECONDS_IN["h"], 0.001), 1e6)
    hours = st.number_input("Working time in the period (hours)", 0.001, 1e6, hours, step=0.5, format="%g")
    uptime = st.number_input("Share of it that the line runs (%)", 1.0, 100.0, 100.0, step=1.0, format="%g")
    total = max(float(line.total_demand), 1e-9)
    pieces = st.number_input("Pieces to build in the period", 1e-9, None, total, step=10.0, format="%g")
    unit = work.draft.time_unit if is_known else st.selectbox("The task times are in", list(SECONDS_IN))
    working_time = float(exact(hours) * SECONDS_IN["h"] * exact(uptime) / 100 / SECONDS_IN[unit])
    share = exact(pieces) / line.total_demand
    factor = exact(float(_FACTOR_ROUNDING.divide(share.numerator, share.denominator)))
    timing = work.draft.timing._replace(working_time=working_time).for_demand(factor * line.total_demand)
    label = f"Use a takt of {figure(timing.demand_takt or 0)} {unit}"
    if st.button(label, key="use-takt", disabled=bool(work.problems)):
        scaled = {model.name: show(float(exact(model.demand) * factor)) for model in line.models}
        rows = [
            {**row, "demand": scaled[name]} if (name := row.get("name", "").strip()) in scaled else row
            for row in work.draft.models
        ]
        work.edit(models=rows, time_unit=unit, **timing._asdict())
        st.rerun()
    if work.draft.working_time and st.button(
        "Forget the working time",
        type="tertiary",
        help="The takt then stays as it is when the demand changes.",
    ):
        work.set_timing(work.draft.timing._replace(working_time=None))
        st.rerun()


def _in_hours(time: float, unit: str) -> str:
    return (
        amount(time * SECONDS_IN[unit] / SECONDS_IN["h"], "h") if unit in SECONDS_IN else amount(time, unit)
    )


def _as_float(value: float | None) -> float | None:
    return None if value is None else float(value)


def _tidy(value: float | None) -> float | None:
    """60 for 60.0, which is how it should look in a saved file."""
    return int(value) if value is not None and value.is_integer() else value
