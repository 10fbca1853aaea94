import csv
import io

import pandas as pd
import pytest

from mmulb.saving.csv_export import to_csv


def cells(frame, **dialect):
    return list(csv.reader(io.StringIO(to_csv(frame).decode("utf-8-sig"), newline=""), **dialect))


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)", "  =1", "＝1"])
def test_a_formula_is_defused_in_cells_headers_and_the_index(text):
    frame = pd.DataFrame({text: [text]}, index=pd.Index([text], name="id"))
    assert cells(frame) == [["id", f"'{text}"], [f"'{text}", f"'{text}"]]


def test_no_formula_appears_where_the_separator_is_a_semicolon():
    assert cells(pd.DataFrame({"name": ["a;=1+1"]}), delimiter=";")[1] == ["a", "'=1+1"]


def test_numbers_and_ordinary_text_are_untouched():
    frame = pd.DataFrame({"n": [-3, 4], "x": [-0.5, None], "text": ['<b>x</b>, "y"', "ขันสกรู"]})
    assert cells(frame)[1:] == [["-3", "-0.5", '<b>x</b>, "y"'], ["4", "", "ขันสกรู"]]
    assert to_csv(frame).startswith(b"\xef\xbb\xbf")
