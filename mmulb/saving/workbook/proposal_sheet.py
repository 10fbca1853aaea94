"""The manager's sheet: today's line against the proposal."""

from mmulb.saving.floor_sheets import SIGNERS, Heading
from mmulb.saving.proposal import Proposal
from mmulb.saving.workbook.writing import Book


def write_proposal(book: Book, heading: Heading, proposal: Proposal) -> None:
    page = book.page("Proposal", [32, 26, 20, 20])
    page.sheet.hide_gridlines(2)
    page.heading("Today against the proposal", heading.items())
    page.sentence(proposal.summary, "bold")
    page.sentence(proposal.assumptions, "note")
    for title, changes in (("Figure", proposal.figures), ("Equipment", proposal.equipment)):
        if changes:
            page.add()
            page.header([title, "Today", "Proposal", "Change"], text_columns=1, freeze=False)
        for change in changes:
            page.add(change, "ruled", ["text wrapped", "right", "bold right", "right"])
    if proposal.moves:
        page.add()
        page.header(["Task that moves", "Name", "From", "To"], text_columns=4, freeze=False)
    for move in proposal.moves:
        page.add(move, "text wrapped ruled")
    page.sign_off(SIGNERS)
