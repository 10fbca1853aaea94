"""One HTML file for the shop floor. It holds everything that it needs, and prints on A4 or Letter."""

from collections.abc import Iterator, Sequence

from markupsafe import Markup
from plotly.offline import get_plotlyjs

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.numbers import figure
from mmulb.plots import CONFIG
from mmulb.plots.drawing import Drawing
from mmulb.saving import floor_sheets, summary
from mmulb.saving.floor_sheets import People
from mmulb.saving.report.charts import floor_pages, load_charts, yamazumi_charts
from mmulb.saving.report.manager_page import manager_page
from mmulb.saving.report.operator_page import operator_pages
from mmulb.saving.report.playbook_report import to_playbook_report
from mmulb.saving.report.rendering import render
from mmulb.saving.report.sequence import PrintedSequence, printed_sequence
from mmulb.saving.running import running, ways_of_working
from mmulb.saving.shown_balance import contents_to_print
from mmulb.saving.team_table import team_rows
from mmulb.studies.playbook import Playbook
from mmulb.studies.proofs import proofs

_MOST_FAULTS, _MOST_TEAM_ROWS, _MOST_SHARED_STATIONS = 12, 14, 4
# In pixels, as the style sheet lays them out.
_LAUNCH_ROOM, _ROW, _TALL_FLOOR = 560, 22, 650
# A floor that is shrunk further cannot be read.
_SMALLEST_SCALE = 0.5


def to_report(
    subject: summary.Subject,
    *,
    chosen: int | None = None,
    revision: str = "",
    people: People | None = None,
    todays_plan: Balance | None = None,
) -> bytes:
    """Key figures and charts, then a page for the manager, one for the launch and one for each operator.

    subject: a balance, or a result or plans that hold one. A playbook gets its own pages instead.
    chosen: for a result, plans or a playbook, the place of the one to show.
    revision: for the heading of each page.
    people: the names at each station, for the operators' pages. Without them, no name is printed.
    todays_plan: today's line with the plan that it runs on, for the manager's page.
    """
    if isinstance(subject, Playbook) and chosen is None:
        return to_playbook_report(subject, revision)
    (line, result, balance), reason = contents_to_print(subject, chosen)
    if balance is None:
        raise InputError(
            "A report shows a balance. Solve the line first, or save it as .json, .xlsx or .csv."
        )
    run, floors = running(balance), floor_pages(balance)
    sequence = printed_sequence(line, run.sequence) if run else None
    shared = list(ways_of_working(balance).items())[:_MOST_SHARED_STATIONS]
    ways = [(balance.name_of(number), way) for number, way in shared]
    return render(
        "report.html",
        title=line.name or "Line balance",
        line=line,
        heading=floor_sheets.heading(balance, revision),
        description=summary.describe(line),
        faults=summary.faults(balance, _MOST_FAULTS),
        running=run,
        sequence=sequence,
        tiles=list(_tiles(balance)),
        remarks=list(filter(None, [reason, *summary.tallies(balance), *proofs(result)])),
        yamazumi=yamazumi_charts(balance),
        floor_pages=floors,
        loads=load_charts(balance),
        team=team_rows(balance) if _has_room_for_team(balance, floors) else [],
        launch_floor=_launch_floor(floors, sequence, (len(run.spare) if run else 0) + 3 * len(ways)),
        ways_of_working=ways,
        rules=list(summary.rule_sentences(line)),
        plotly=Markup(get_plotlyjs()),
        plotly_config=CONFIG | {"displayModeBar": False, "responsive": False},
        manager=manager_page(balance, todays_plan),
        operators=list(operator_pages(balance, people)),
    )


def _has_room_for_team(balance: Balance, floors: Sequence[Drawing]) -> bool:
    """After a tall floor, the loads by model start a page, and a short table fills the rest of it."""
    is_tall = floors[-1].height > _TALL_FLOOR
    return is_tall and len(balance.instance.models) > 1 and len(balance.stations) <= _MOST_TEAM_ROWS


def _launch_floor(floors: Sequence[Drawing], sequence: PrintedSequence | None, rows: int) -> Drawing | None:
    """The floor with its racks, if it can be read in the room that the launch page's other `rows` leave."""
    room = _LAUNCH_ROOM - (sequence.height if sequence else 0) - _ROW * rows
    return floors[0] if len(floors) == 1 and floors[0].height * _SMALLEST_SCALE <= room else None


def _tiles(balance: Balance) -> Iterator[tuple[str, str, str]]:
    """Each key figure's name, value and meaning."""
    for name, value, unit, meaning, is_share in summary.key_figures(balance):
        if name == "Cycle time":
            yield name, summary.cycle_time(balance.instance), meaning
        else:
            yield name, f"{value:.1%}" if is_share else f"{figure(value)} {unit}".strip(), meaning
