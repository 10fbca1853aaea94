"""A team leader's morning, in a real browser."""

from pathlib import Path

from playwright.sync_api import expect

from mmulb.crew.staffing import compile_kernels

MATRIX = (Path(__file__).parents[2] / "sample_instances/crews/espresso-machine.csv").read_text("utf-8")
ODD_NAME = "<b>P2</b> *x*"


def test_from_a_skills_matrix_through_an_absence_to_a_manning_sheet(visitor):
    compile_kernels()
    visitor.open().load_sample("Espresso")
    visitor.go("What if")
    visitor.tab("Crew")
    page, answer = visitor.page, visitor.keyed("answer")
    page.get_by_text("Add the crew's skills").click()
    file = {"name": "skills.csv", "mimeType": "text/csv", "buffer": MATRIX.replace("P2", ODD_NAME).encode()}
    visitor.settle().keyed("crew-skills").locator("input[type=file]").set_input_files(file)
    expect(page.get_by_label("Pace at 2 (%)")).to_have_value("75")
    expect(answer).to_contain_text("With 7 people")

    visitor.settle().keyed("who-is-here").get_by_text("P3", exact=True).click()
    expect(answer).to_contain_text("With 6 people")
    expect(answer).to_contain_text("Away: P3.")
    expect(answer).to_contain_text("The demand is 30 pieces an hour.")
    expect(visitor.picture("line")).to_contain_text("<b>P2</b>")

    visitor.settle().button("Print").click()
    with page.expect_download() as download:
        visitor.button("Manning sheet and a sheet for each person (HTML)").click()
    printed = visitor.page.context.new_page()
    printed.set_content(download.value.path().read_text("utf-8"))
    expect(printed.locator("article.manning")).to_contain_text("Away: P3.")
    people = sorted(printed.locator("article.operator .person").all_inner_texts())
    assert people == [ODD_NAME, "P1", "P4", "P5", "P6", "P7"]
    printed.close()

    visitor.reload().tab("Crew")
    expect(answer).to_contain_text("Away: P3.")
