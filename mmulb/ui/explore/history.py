"""The history of moves by hand, in `Workspace.edits`.

It is one list, so that Undo always leads back. Moves on another balance do not replace it: they follow as a
further *series*, which begins with that balance. The last state of each series stays within reach.
Retiming or splitting a task on the board is a step too, so states may differ in their line.
"""

from collections.abc import Sequence
from itertools import pairwise

from mmulb.model.balance import Balance
from mmulb.model.moves import moves_between
from mmulb.ui.common.state import Workspace, place_in

MOST_EDITS = 100
_MOST_SERIES = 4
_SWAP = 2  # the most tasks in one move


def leading_to(work: Workspace, balance: Balance) -> tuple[list[Balance], int]:
    """The history as it is with `balance` on the board, and the place of that in it."""
    edits, place = work.edits, work.edit_place
    if not edits or edits[place].instance != balance.instance:
        return [balance], 0
    if _same(edits[place], balance):
        return [*edits[:place], balance, *edits[place + 1 :]], place
    series = _series(work)
    own = next((states for states in series if _same(states[-1], balance)), [balance])
    others = [states for states in series if states is not own][1 - _MOST_SERIES :]
    states = [*(state for earlier in others for state in earlier), *own[:-1], balance]
    return states, len(states) - 1


def record(work: Workspace, before: Balance, after: Balance) -> Balance:
    """Note a move. Beyond `MOST_EDITS`, the oldest steps go, but not where a series begins or ends."""
    states, place = leading_to(work, before)
    states = [*states[: place + 1], after]
    if len(states) > MOST_EDITS:
        first = starts(work, states)
        del states[next(k for k in range(len(states)) if k not in first and k + 1 not in first)]
    work.edits, work.edit_place = states, len(states) - 1
    return after


def step(work: Workspace, shown: Balance, by: int) -> Balance:
    """Undo with -1, and redo with 1."""
    states, place = leading_to(work, shown)
    work.edits, work.edit_place = states, min(max(place + by, 0), len(states) - 1)
    return states[work.edit_place]


def starts(work: Workspace, states: Sequence[Balance]) -> list[int]:
    """The places at which a series begins. A move always leaves labels, to keep the operators' names."""
    today, result = work.today(states[-1].instance), work.run.result if work.run else None

    def was_picked(before: Balance, state: Balance) -> bool:
        if not state.labels or state is today or place_in(result, state) is not None:
            return True
        # After a reload today's line is only a copy of itself, as is a line that was moved back to it.
        return today is not None and _same(state, today) and len(moves_between(before, state)) > _SWAP

    return [0, *(place for place, pair in enumerate(pairwise(states), 1) if was_picked(*pair))]


def start_of(work: Workspace, balance: Balance) -> Balance:
    """The balance from which moves by hand led to this one: itself, if none did."""
    states, place = leading_to(work, balance)
    return states[max(start for start in starts(work, states) if start <= place)]


def was_moved_by_hand(work: Workspace, balance: Balance) -> bool:
    """Whether a step of the history leads to this very balance, so that Undo or a shortcut reaches it."""
    places = [place for place, state in enumerate(work.edits) if state is balance]
    return bool(places) and not set(places).issubset(starts(work, work.edits))


def edited_balances(work: Workspace, shown: Balance) -> dict[str, Balance]:
    """The last state of each series on the line of `shown` by name, the latest first."""
    if not work.edits or work.edits[work.edit_place].instance != shown.instance:
        return {}
    last = [shown if _same(states[-1], shown) else states[-1] for states in reversed(_series(work))]
    last = [state for state in last if state.instance == shown.instance]
    names = ["Your moves", "Earlier moves", *(f"Earlier moves ({k})" for k in range(2, len(last)))]
    return dict(zip(names, last, strict=False))


def _series(work: Workspace) -> list[list[Balance]]:
    """Those with a move that has not been undone."""
    done = work.edits[: work.edit_place + 1]
    return [done[first:end] for first, end in pairwise([*starts(work, done), len(done)]) if end - first > 1]


def _same(one: Balance, other: Balance) -> bool:
    return one is other or (one.labels == other.labels and one == other)
