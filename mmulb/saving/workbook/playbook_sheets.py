"""The playbook's sheets: one for the team leader, and one for each head count."""

from mmulb.model.instance import Instance
from mmulb.model.plurals import count
from mmulb.model.sequence import sequence_text
from mmulb.saving import floor_sheets
from mmulb.saving.floor_sheets import SIGNERS, Heading
from mmulb.saving.running import Running, head_count_remarks
from mmulb.saving.summary import with_unit
from mmulb.saving.team_table import team_rows
from mmulb.saving.workbook.writing import Book, Page, time_look
from mmulb.studies import playbook_wording as words
from mmulb.studies.playbook import HeadCount, Playbook


def write_playbook(book: Book, playbook: Playbook, revision: str) -> None:
    heading = floor_sheets.common_heading(playbook.instance, [entry.balance for entry in playbook], revision)
    _overview(book, playbook, heading)
    for entry in playbook:
        _head_count(book, playbook, entry, heading)


def sheet_names(playbook: Playbook) -> list[str]:
    return ["Playbook", *(count(entry.operators, "operator") for entry in playbook)]


def _overview(book: Book, playbook: Playbook, heading: Heading) -> None:
    columns = words.columns(playbook)
    page = book.page("Playbook", [30, *[13] * max(len(columns), len(playbook))])
    page.sheet.hide_gridlines(2)
    page.heading("Playbook", heading.items())
    page.sentence(words.headline(playbook), "bold")
    for sentence in (words.how_to_use(playbook), *words.gaps(playbook)):
        page.sentence(sentence)
    page.header(list(columns), text_columns=1, freeze=False)
    for entry, row in zip(playbook, zip(*columns.values(), strict=True), strict=True):
        cells = [_as_number(text) for text in row]
        looks = ["left", *(_look_of(text) for text in row[1:])]
        page.add(cells, "ruled bold" if entry is playbook.recommended else "ruled", looks)
    page.add()
    _who_works_where(page, playbook)
    page.sign_off(SIGNERS)


def _as_number(text: str) -> str | float:
    """A printed figure as a number that a formula can use. Other text stays as it is."""
    try:
        number = float(text.replace(",", "").removesuffix("%"))
    except ValueError:
        return text
    return number / 100 if text.endswith("%") else number


def _look_of(text: str) -> str:
    if text.endswith("%"):
        return "share" if "." in text else "percent"
    return "right wrapped"


def _who_works_where(page: Page, playbook: Playbook) -> None:
    place = "Bench" if playbook.instance.cell else "Task"
    page.add([f"Who works each {place.lower()}"], "bold")
    titles = [count(entry.operators, "operator") for entry in playbook]
    page.header([place, *titles], text_columns=1, freeze=False)
    for name, task in words.places(playbook):
        who = [entry.balance.name_of(entry.balance.station_of[task]) for entry in playbook]
        page.add([name, *who], "ruled", ["text wrapped", *["text right"] * len(who)])


def _head_count(book: Book, playbook: Playbook, entry: HeadCount, heading: Heading) -> None:
    balance, line = entry.balance, entry.balance.instance
    run = Running(entry.plan, words.answer(entry), is_planned=True)
    page = book.page(count(entry.operators, "operator"), [16, 20, 56, 11, 11, 11])
    page.sheet.hide_gridlines(2)
    page.sheet.set_landscape()
    page.heading(count(entry.operators, "operator"), heading.items())
    page.sentence(run.verdict, "bold")
    for sentence in (words.facts(entry), *head_count_remarks(playbook, entry)):
        page.sentence(sentence)
    page.header(_team_titles(line), text_columns=3, freeze=False)
    looks = ["text", "text wrapped", "text wrapped", time_look(line), time_look(line), "decimals-1"]
    for row in team_rows(balance):
        cells = [row.name, row.where, " → ".join(row.steps), row.load, row.walk or None, row.metres]
        page.add(cells[: len(_team_titles(line))], "ruled", looks)
    page.add()
    if len(set(run.sequence)) > 1:
        page.sentence(f"Launch, over and over: {sequence_text(run.sequence)}.")
    for gap, pieces in run.spare:
        page.sentence(f"Start with {count(pieces, 'spare piece')}, with room for {2 * pieces}: {gap}.")
    page.sentence(run.assumptions, "note")
    page.sign_off(SIGNERS)


def _team_titles(line: Instance) -> list[str]:
    titles = ["Who", "Where", "Work in order", with_unit("Load", line), with_unit("Walk", line)]
    return [*titles, "Loop (m)"] if line.spots else titles
