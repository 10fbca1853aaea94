"""The visitor's playbook: what was asked, the searches that answer it, and what they have found."""

from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from mmulb.errors import InfeasibleError, MmulbError, NotFoundError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.plurals import count
from mmulb.studies.arranging import arrange
from mmulb.studies.playbook import HeadCount, Playbook
from mmulb.studies.playbook_search import study_playbook, usual_playbook_seconds
from mmulb.studies.rebuilding import rebuilding_sentence
from mmulb.ui.common import background
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.state import workspace

JOB = "playbook"
SEARCHING = "Finding the line and the plan for each head count."
# A first playbook takes this share of the usual time. The full search follows, unless all is proven.
_FIRST_SHARE = 0.2
_ARRANGING_SECONDS = 3


@dataclass(eq=False)
class Question:
    """A line and a range of head counts, with the answers so far.

    refusal: why no head count has a line.
    arranged: the playbook for another order of the benches, which the visitor may take or discard.
    rebuilding: for each head count that was looked at, what rebuilding the line would gain.
    """

    line: Instance
    operators: range
    playbook: Playbook | None = None
    refusal: MmulbError | None = None
    arranged: Playbook | None = None
    rebuilding: dict[int, str] = field(default_factory=dict)


def last_question() -> Question | None:
    return st.session_state.get("playbook-question")


def ask(line: Instance, operators: range) -> Question:
    """The visitor's question. A new one starts its search by itself."""
    earlier = last_question()
    if earlier and (earlier.line, earlier.operators) == (line, operators):
        return earlier
    question = st.session_state["playbook-question"] = Question(line, operators)
    if earlier and earlier.line == line:  # its answers stay on show meanwhile
        question.playbook, question.rebuilding = earlier.playbook, earlier.rebuilding
    search(question, _FIRST_SHARE * usual_playbook_seconds(line), then=usual_playbook_seconds(line))
    return question


def search(question: Question, seconds: float, *, then: float | None = None) -> None:
    """Search for so many `seconds`, and `then` for so many more if anything is left open."""
    known = _known_balances(question)

    def work(job: Job) -> tuple[Playbook | MmulbError, bool]:
        try:
            found = _study(job, question.line, question.operators, initial=known, time_limit=seconds)
        except (InfeasibleError, NotFoundError) as error:
            return error.with_traceback(None), job.stop.is_set()
        return found, job.stop.is_set()

    def keep(outcome: tuple[Playbook | MmulbError, bool]) -> None:
        found, was_stopped = outcome
        if isinstance(found, Playbook):
            question.playbook, question.refusal = found, None
            is_open = question.line.cell is None and not _is_settled(found)
        else:
            question.playbook, question.refusal = None, found
            is_open = isinstance(found, NotFoundError)
        if then and is_open and not was_stopped and question is last_question():
            search(question, then)

    background.start(JOB, "Playbook", work, on_done=keep)


def search_one(question: Question, operators: int, seconds: float) -> None:
    """Spend so many `seconds` on one head count."""
    known = _known_balances(question)

    def keep(found: Playbook) -> None:
        if playbook := question.playbook:
            better = found.with_operators(operators)
            entries = tuple(better if entry.operators == operators else entry for entry in playbook)
            question.playbook = replace(playbook, head_counts=entries)

    work = partial(_study, line=question.line, operators=range(operators, operators + 1))
    title = count(operators, "operator")
    background.start(JOB, title, partial(work, initial=known, time_limit=seconds), on_done=keep)


def arrange_benches(question: Question) -> None:
    """Seek the order of the benches that serves all the head counts best, and make its playbook."""
    operators = [entry.operators for entry in question.playbook or ()]

    def work(job: Job) -> Playbook:
        job.report(0, "Seeking the order of the benches that serves these head counts best.")
        line = arrange(question.line, operators, time_limit=_ARRANGING_SECONDS, stop=job.stop)
        return _study(job, line, question.operators, initial=[], time_limit=usual_playbook_seconds(line))

    background.start(JOB, "Arranging", work, on_done=partial(setattr, question, "arranged"))


def rebuilding_gain(question: Question, entry: HeadCount) -> str:
    """What rebuilding would gain with this head count. Empty until a search, started here, has found that."""
    operators = entry.operators
    if operators not in question.rebuilding and not background.running("rebuilding"):
        question.rebuilding[operators] = ""  # so that a search that fails or is stopped is not started again
        background.start(
            "rebuilding",
            "What rebuilding would gain",
            lambda job: rebuilding_sentence(entry.balance, job.stop),
            on_done=partial(question.rebuilding.__setitem__, operators),
        )
    return question.rebuilding.get(operators, "")


def _study(job: Job, line: Instance, operators: range, initial: list[Balance], time_limit: float) -> Playbook:
    report = partial(job.report, note=SEARCHING)
    return study_playbook(
        line, operators, initial=initial, time_limit=time_limit, on_progress=report, stop=job.stop
    )


def _is_settled(playbook: Playbook) -> bool:
    are_proven = [entry.result.cycle_time_proven for entry in playbook]
    are_proven += [step.is_proven for step in playbook.staircase.steps]
    return all(are_proven) and not playbook.missing


def _known_balances(question: Question) -> list[Balance]:
    """What the visitor has seen already, so that no answer is worse than that."""
    work, line = workspace(), question.line
    known = [front[-1] for run in work.runs if run.made_for == line for front in run.result.fronts.values()]
    known += [work.selected] if work.selected else []
    known += [entry.balance for entry in question.playbook or ()]
    same_line = (line.tasks, line.layout, line.cell)
    return [b for b in known if (b.instance.tasks, b.instance.layout, b.instance.cell) == same_line]
