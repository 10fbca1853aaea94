"""The what-if commands, from the arguments to what is printed and saved."""

import json
import shlex

import pytest

import mmulb
from mmulb.cli import paragraphs
from mmulb.saving.samples import load_sample
from mmulb.saving.scenarios import read_scenarios
from tests.lines import jackson, line


@pytest.fixture
def run(command):
    """Run a command in a folder with `today.json` and `plain.json`. Returns its output, or else its error."""
    mmulb.write(load_sample("espresso-machine"), "today.json")
    mmulb.write(jackson(), "plain.json")

    def expecting(arguments, status=0):
        ended, out, err = command(*shlex.split(arguments))
        assert ended == status, err
        return err if status else json.loads(out) if "--json" in arguments else out

    return expecting


def test_takt_lists_both_layouts_and_saves_the_table(run, tmp_path):
    printed = run("takt plain.json --from 6 --to 12 --count 7 --iterations 10 --output takt.csv")
    rows = [row.split() for row in printed.splitlines()]
    assert ["6", "impossible", "impossible"] in rows
    assert ["7", "7", "93.9", "proven", "8", "82.1", "proven", "1"] in rows
    assert "Proven: with 5 operators, demand cannot grow." in printed
    assert "10.0,u,5,0.92,proven" in (tmp_path / "takt.csv").read_text(encoding="utf-8-sig").splitlines()


def test_takt_prints_and_saves_a_playbook(run, tmp_path):
    printed = run("takt plain.json --operators 4-5 --iterations 10 --output playbook.html")
    assert "The demand is met with 5 operators. With 4, the line makes 83% of it." in printed
    assert "<h1>4 operators</h1>" in (tmp_path / "playbook.html").read_text(encoding="utf-8")


def test_a_playbook_on_todays_benches_moves_nothing(run):
    document = run("takt today.json --operators 5,7 --keep-benches --iterations 10 --json")
    assert [(row["operators"], row["tasks_relocated"]) for row in document["head_counts"]] == [(5, 0), (7, 0)]
    assert "cell" in document["instance"]


def test_one_end_of_the_range_is_enough(run):
    points = run("takt plain.json --from 30 --count 2 --iterations 5 --json")["points"]
    assert [point["cycle_time"] for point in points[::2]] == [10, 30, 60]


def test_each_step_of_the_takt_document_holds_at_its_cycle_time(run):
    document = run("takt plain.json --cycle-time 11 --iterations 10 --json")
    assert document["headroom"] == pytest.approx({"stations": 5, "growth": 0.1, "bound": 0.1})
    assert len(document["steps"]) > 6
    for step in document["steps"]:
        assert mmulb.evaluate(jackson(step["cycle_time"], layout=step["layout"]), step["stations"]).feasible


def test_evaluate_lists_todays_violations_and_applies_edits(run):
    assert "Operator 3 has a load of 129.6, over the cycle time of 120." in run("evaluate today.json")
    [edited] = run("evaluate today.json --move 12=4 --move 11=new --swap 1,19 --json")["balances"]
    moves = {move["task"]: move["after"] for move in edited["moves"]}
    assert (moves, edited["feasible"]) == ({"12": 4, "11": 8, "1": 5, "19": 1}, False)


def test_rebalancing_keeps_locks_and_its_result_is_the_next_start(run):
    document = run("rebalance today.json --lock 1-2 --iterations 50 --json --output new.json")
    locked = [set(s["front"] + s["back"]) for s in document["start"]["stations"][:2]]
    for option in document["balances"]:
        assert option["feasible"] and option["moves"]
        assert [set(s["front"] + s["back"]) for s in option["stations"][:2]] == locked
    chosen = document["balances"][document["chosen"]]["stations"]
    [faster] = run("evaluate new.json --cycle-time 90 --json")["balances"]
    assert (faster["stations"], faster["feasible"]) == (chosen, False)
    assert "Operator 3 has a load of 129.6" in run("evaluate new.json --today")


def test_operators_are_given_by_name_and_bare_numbers_keep_their_meaning(run, command):
    chain = line([1] * 4, [(1, 2), (2, 3), (3, 4)], 2)
    mmulb.write(mmulb.evaluate(chain, [["4"], ["1"], ["2", "3"]]), "saved.json")  # Operator 3 is at the mouth

    def joined(move):
        [edited] = run(f"evaluate saved.json --move {move} --json")["balances"]
        return next(tasks for s in edited["stations"] if "3" in (tasks := {*s["front"], *s["back"]}))

    assert [joined(move) for move in ("3=1", "3=op3", "'3=Operator 1'")] == [
        {"3", "4"},
        {"3", "4"},
        {"1", "3"},
    ]
    assert (
        "so means Operator 3. For Operator 1, write op1"
        in command("evaluate", "saved.json", "--move", "3=1")[2]
    )
    assert "Locked: Operators 1, 3." in run("rebalance saved.json --lock op1,op3 --iterations 5")


def test_todays_own_numbers_and_labels_name_its_stations_however_they_stand(run):
    at = {"1": 1, "2": 2, "3": 3, "4": 4, "5": 2, "6": 5}
    flow = line([1] * 6, [(k, k + 1) for k in range(1, 6)], 2, current_stations=at)
    mmulb.write(flow, "flow.json")
    mmulb.write(flow.replace(station_labels={5: "Final packing"}), "named.json")
    assert "Locked: Operator 2." in run("rebalance flow.json --lock 2 --iterations 5")
    assert "Locked: Final packing." in run("rebalance named.json --lock 'final packing' --iterations 5")
    assert "Freed: Operator 1." in run("evaluate flow.json --move 1=5")


def test_more_demand_and_an_absent_operator_each_take_one_option(run):
    document = run("rebalance today.json --demand-change 20 --iterations 20 --json")
    assert document["instance"]["cycle_time"] == 100 and all(o["feasible"] for o in document["balances"])
    assert "Without Operator 2, move" in run(
        "rebalance today.json --away 2 --iterations 20 --output away.json"
    )
    assert mmulb.read_result("away.json").recommended.labels.count("2") == 0


@pytest.mark.parametrize(
    "arguments",
    [
        *(
            "evaluate today.json --cycle-time 200",
            "rebalance today.json --iterations 2",
            "takt plain.json --iterations 1",
        ),
        *("mix today.json --demand Pro=9 --iterations 2", "scenarios plain.json --iterations 2"),
    ],
)
def test_the_file_is_saved_before_anything_is_printed(run, monkeypatch, tmp_path, arguments):
    was_saved = []
    monkeypatch.setattr(paragraphs, "show", lambda *_: was_saved.append((tmp_path / "out.json").exists()))
    run(f"{arguments} --output out.json")
    assert was_saved and all(was_saved)


def test_rebalancing_lists_no_more_moves_than_asked(run):
    printed = run("rebalance today.json --max-moves 3 --iterations 50")
    listed = printed.partition("  From  ")[2].partition("\n\n")[0].splitlines()[1:]
    assert 1 <= sum(row[0].isdigit() for row in listed) <= 3


def test_mix_reports_overloads_and_a_rebalanced_line(run):
    document = run("mix today.json --demand Pro=60 --follow-demand --iterations 30 --json")
    assert (document["instance"]["cycle_time"], document["overloaded"]) == (100, [1, 3, 4])
    assert all(option["feasible"] for option in document["balances"])
    assert "no operator is overloaded" in run("mix plain.json --demand A=2 --iterations 10")


def test_scenarios_gather_lines_results_and_earlier_scenarios(run):
    run("scenarios today.json --name Plan --iterations 20 --output first.json")
    run("solve plain.json --iterations 10 --output result.json")
    printed = run("scenarios first.json result.json result.json --output all.json")
    assert list(read_scenarios("all.json")) == ["Plan, today", "Plan", "result", "result (2)"]
    assert printed.splitlines()[3].split()[:6] == ["result", "5", "100%", "of", "the", "demand"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("evaluate plain.json", "neither today's stations nor a result"),
        ("evaluate today.json --move 3=x", "--move takes a station"),
        ("evaluate today.json --swap 3", "--swap takes two tasks"),
        ("evaluate today.json --output today.json", "would overwrite the input"),
        ("rebalance today.json --lock 9", "station 9 cannot be locked"),
        ("rebalance today.json --lock 3 --iterations 5", "No move can mend that while it is locked"),
        ("rebalance today.json --lock 3-1", "there is no '3-1'. The line has Operator 1, "),
        ("rebalance today.json --away 9", "there is no '9'"),
        ("rebalance today.json --demand-change -100", "must be a percentage above -100"),
        ("rebalance today.json --max-moves 0 --iterations 10", "at most 0 tasks moved"),
        ("mix today.json", "--demand MODEL=N"),
        ("mix today.json --demand Pro=lots", "not a number"),
        ("takt plain.json --from 20 --to 10", "must be under the longest"),
        ("takt plain.json --output takt.pdf", "End its name with .csv or .json"),
        ("takt plain.json --operators 5-3", "a rising range such as 6-12"),
        ("takt plain.json --operators 3-5 --from 8", "not --from or --to"),
        ("takt plain.json --keep-benches", "no saved balance and no stations of today"),
        ("scenarios none.json", "Cannot open none.json"),
    ],
)
def test_bad_input_ends_with_status_2_and_its_cause(run, arguments, message):
    assert message in run(arguments, status=2)
