"""The options that correct how a table is read."""

import json


def test_rows_times_and_links_are_corrected(command, tmp_path):
    (tmp_path / "cell.csv").write_text("Task,Alpha,Beta\nCut,20,3\nBend,15,1\nWeld,30,20\nTotal,65,24\n")
    (tmp_path / "links.csv").write_text("From,To\nCut,Weld\n")
    _, shown, warnings = command("inspect", "cell.csv")
    assert "--in-order" in warnings and "--times" in warnings
    assert ["5", "Total", "a", "total"] in [line.split() for line in shown.splitlines()]

    def tasks(*options):
        found = json.loads(command("inspect", "cell.csv", "--json", "--times", "parts", *options)[1])["tasks"]
        return [(task["id"], *task["times"].values(), *task["predecessors"]) for task in found]

    assert tasks("--links", "links.csv") == [("Cut", 23), ("Bend", 16), ("Weld", 50, "Cut")]
    assert tasks("--in-order", "--keep-row", 5, "--skip-row", "2-3") == [("Weld", 50), ("Total", 89, "Weld")]
    assert "row numbers" in command("inspect", "cell.csv", "--keep-row", "last")[2]
