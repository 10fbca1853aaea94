"""The board judges moves in the browser. Here its verdicts are held against the plain definitions."""

import random
from dataclasses import replace
from itertools import permutations
from urllib.parse import urlsplit

import pytest

from mmulb import Editor, Rules, carry_over, evaluate, fix_benches
from mmulb.generate import generate
from mmulb.model.moves import fresh_label
from mmulb.model.naming import title
from mmulb.model.numbers import figure
from mmulb.model.stretches import handed_over
from mmulb.ui.explore.board.script_data import balance_from, describe_line, ids, rows_of
from tests.balances import greedy
from tests.browser.serving import ROOT
from tests.lines import line

NEW = -1
# Every move is tried. One that breaks something is taken back again, unless it says `keep`.
PLAY = """([described, rows, moves]) => {
    const line = readLine(described);
    const plain = (stations) => stations.map((s) => [s.name, s.front, s.back, s.headCount]);
    let stations = rows.map(([name, front, back, headCount], id) => ({id, name, front, back, headCount}));
    const played = [];
    for (const {task, share, swap, keep} of moves) {
        const target = share < 0 ? NEW : Math.floor(share * stations.length);
        if (target !== NEW && tasksOf(stations[target]).includes(task)) continue;
        const other = swap && target !== NEW && !line.cell ? tasksOf(stations[target])[0] : null;
        const attempt = line.cell ? tryHandOver : tryMove;
        const tried = attempt(line, stations, faultsOf(line, stations), {task, target, other});
        if (!tried) continue;
        played.push({
            task, target, other, before: plain(stations), after: plain(tried.stations), faults: tried.faults,
            breaks: faultsText(line, tried.stations, tried.breaks, task).brief,
            loads: tried.stations.map((_, place) => loadAt(line, tried.stations, place)),
            titles: tried.stations.map(titleOf),
        });
        if (keep || !tried.breaks.length) stations = tried.stations;
    }
    return played;
}"""


@pytest.fixture(scope="module")
def scripts(browser):
    page = browser.new_page()
    # The board's own modules, with all that they export put on the window for the tests to call.
    page.route("http://localhost/", lambda route: route.fulfill(content_type="text/html", body=""))
    page.route("**/*.js", lambda route: route.fulfill(path=ROOT / urlsplit(route.request.url).path[1:]))
    page.goto("http://localhost/")
    for name in ("faults", "moves", "hand_over", "sentences", "state"):
        page.evaluate(
            f"import('/mmulb/ui/explore/board/{name}.js').then((all) => Object.assign(window, all))"
        )
    yield page
    page.close()


def drawn_start(seed, size):
    """A balance with room to move, under rules of every kind that it mostly keeps."""
    dice = random.Random(seed)
    made = generate(size, models=dice.choice([1, 3]), order_strength=dice.choice([0.2, 0.5, 0.8]), seed=seed)
    longest = max(made.mean_times.values())
    tasks = [
        replace(
            task,
            equipment=dice.choice(["", "", "Press", "Drill", "Oven"]),
            machine_time=int(dice.random() < 0.1),
        )
        for task in made.tasks
    ]
    cycle = round(longest * dice.choice([0.7, 1, 1.6, 2.5]), 1)
    made = made.replace(tasks=tasks, cycle_time=cycle, layout=dice.choice(["u", "u", "straight"]))
    start = greedy(made, seed, fill=0.7)
    tied = dice.choice(made.order)
    rules = {
        "together": [station.tasks[:2] for station in start.stations if len(station.tasks) > 1][:1],
        "apart": [[station.tasks[0] for station in start.stations[:3]]] * (len(start.stations) > 1),
        "allowed_stations": {tied: [start.station_of[tied], start.station_of[tied] + 1]},
        "peak_limit": dice.choice([1.1, 1.4]),
        "crossover_time": round(cycle / 10, 2),
        "max_equipment": 2,
        "single_equipment": ["Oven"],
    }
    chosen = {rule: value for rule, value in rules.items() if dice.random() < 0.5}
    return evaluate(made.replace(rules=Rules(**chosen, share_long_tasks=cycle < longest)), start.stations)


def play(scripts, start, moves):
    for step in scripts.evaluate(PLAY, [describe_line(start.instance), rows_of(start), moves]):
        yield step, balance_from(start.instance, step["before"]), balance_from(start.instance, step["after"])


def play_at_random(scripts, seeds, prepare=lambda start, dice: start):
    steps = []
    for seed in range(seeds):
        dice, size = random.Random(seed), 6 if seed % 2 else 14
        moves = [
            {
                "task": dice.randrange(size),
                "share": dice.uniform(-0.15, 1),
                "swap": dice.random() < 0.2,
                "keep": dice.random() < 0.05,
            }
            for _ in range(20)
        ]
        steps += play(scripts, prepare(drawn_start(seed, size), dice), moves)
    return steps


@pytest.fixture(scope="module")
def played(scripts):
    return play_at_random(scripts, 60)


def broken_rules(played):
    """Asserts that every fault and load is that of the definitions."""
    rules = set()
    for step, before, after in played:
        board = [
            (fault["rule"], tuple(k + 1 for k in fault["places"]), ids(after.instance, fault["tasks"]))
            for fault in step["faults"]
        ]
        assert sorted(board) == sorted((v.rule, v.stations, v.tasks) for v in after.violations)
        assert step["loads"] == after.load_ticks
        assert step["titles"] == list(map(title, after.names))
        if before.feasible:
            assert bool(step["breaks"]) != after.feasible
        rules.update(v.rule for v in after.violations)
    return rules


def test_every_fault_and_load_is_that_of_the_definitions(played):
    rules = broken_rules(played)
    assert len(rules) == 9 and rules.isdisjoint({"layout", "empty"})
    assert sum(after.feasible for _, _, after in played) > 100


def test_operators_who_are_a_fact_stay_at_their_station(scripts):
    def staffed(start, dice):
        return replace(start, head_counts=(3, *(dice.choice([1, 2]) for _ in start.stations[1:])))

    steps = play_at_random(scripts, 15, staffed)
    assert "cycle_time" in broken_rules(steps)
    for _, before, after in steps:
        was = dict(zip(before.names, before.operators, strict=True))
        assert not before.head_counts or after.operators == tuple(was.get(name, 1) for name in after.names)


def test_on_fixed_benches_a_move_shifts_a_hand_over_point_and_walks_count(scripts):
    def on_benches(start, dice):
        widths = {task: dice.choice([0.3, 0.55, 1.2]) for task in start.path}
        pace = dice.choice([None, 0.1, 0.9])
        return replace(start, instance=fix_benches(start, width=widths, walk_per_metre=pace))

    steps = play_at_random(scripts, 30, on_benches)
    assert broken_rules(steps).isdisjoint({"benches", "precedence"})
    several = 0
    for step, before, after in steps:
        cell, [task] = before.instance.cell, ids(before.instance, [step["task"]])
        assert after.path == cell.order
        if (
            step["target"] != NEW
            and len(run := handed_over(cell, before.station_of, task, step["target"] + 1)) > 1
        ):
            several += 1
            assert set(after.stations[after.station_of[task] - 1].tasks) == {
                *run,
                *before.stations[step["target"]].tasks,
            }
    assert several > 10


def test_a_line_whose_benches_were_reordered_has_the_faults_of_the_definitions(scripts):
    start = evaluate(line([1] * 6, [], 4), [["1", "2"], ["3", "4"], ["5", "6"]])
    benches = fix_benches(evaluate(start.instance, [["1", "3"], ["2", "5"], ["4", "6"]]))
    steps = list(play(scripts, carry_over(start, benches), [{"task": 5, "share": 0}]))
    assert broken_rules(steps) == {"benches"}


def test_only_the_moved_tasks_change_operator_and_the_others_keep_their_names(played):
    for step, before, after in played:
        moved = ids(after.instance, [task for task in (step["task"], step["other"]) if task is not None])
        was, now = (
            {frozenset(s.tasks).difference(moved): name for s, name in zip(b.stations, b.names, strict=True)}
            | {frozenset(): ""}
            for b in (before, after)
        )
        assert was.keys() == now.keys() and len(set(after.names)) == len(after.names)
        if step["target"] != NEW:
            there = set(before.stations[step["target"]].tasks).difference(moved[1:])
            assert set(after.stations[after.station_of[moved[0]] - 1].tasks) == there | {moved[0]}
        if after.head_count == len(after.stations):
            assert was == now
        assert [1 + ("–" in name) for name in after.names] == [min(2, many) for many in after.operators]


def out_of_order(balance):
    return any(violation.rule == "precedence" for violation in balance.violations)


def test_the_order_of_work_is_called_broken_only_if_no_line_of_these_operators_keeps_it(played):
    small = [after for _, _, after in played if len(after.stations) <= 4 and out_of_order(after)]
    assert len(small) > 20
    for after in small:
        for order in permutations(station.tasks for station in after.stations):
            assert out_of_order(evaluate(after.instance, order))
    assert not any(after.needless_crossovers for _, _, after in played if not out_of_order(after))


def test_a_move_that_holds_in_the_library_holds_on_the_board(played):
    moves = [
        (step, *balances) for step, *balances in played if step["other"] is None and step["target"] != NEW
    ]
    for step, before, after in moves:
        [task] = ids(before.instance, [step["task"]])
        if not after.feasible and not before.instance.rules.allowed_stations:
            assert not Editor(before).move(task, step["target"] + 1).feasible


def test_operators_change_places_where_that_lets_a_move_hold(scripts):
    chain = line([1] * 6, [(k, k + 1) for k in range(1, 6)], 3)
    start = evaluate(chain, [["1"], ["2"], ["3", "4"], ["5", "6"]])
    [(_, _, after)] = play(scripts, start, [{"task": 3, "share": 0}])
    assert after.feasible and after.names == ("4", "1", "2", "3") and after.crossovers == (2,)


def test_a_load_of_exactly_the_cycle_time_holds_in_decimals_too(scripts):
    start = evaluate(line([0.1, 0.2, 0.01], [], 0.3), [["1"], ["2"], ["3"]])
    steps = play(scripts, start, [{"task": 1, "share": 0}, {"task": 2, "share": 0}])
    assert [step["breaks"] for step, _, _ in steps] == ["", "0.01 over"]


def test_the_board_rounds_as_every_other_page_does(scripts):
    values = [0, 0.012345, 0.125, 2.5398, 12.25, 12.75, 77.8333, 99.96, 106.55, 999.99, 1000.5, 10191.2]
    assert scripts.evaluate("values => values.map(figure)", values) == list(map(figure, values))


def test_a_new_operator_is_named_as_the_library_would(scripts):
    series = [
        ["1", "3"],
        ["OP10", "OP20"],
        ["A05", "A15"],
        ["S01", "S02"],
        ["Packing", "3"],
        ["A1", "B2"],
    ]
    named = scripts.evaluate("all => all.map(names => freeName(names.map(name => ({name}))))", series)
    assert named == list(map(fresh_label, series))


# A move is made, and then a server that has never seen the board shows the same balance, or another.
RESTART = """([line, stations, later]) => {
    const sent = [], state = new BoardState();
    const show = (token, stations) => state.receive(
        {token, line, stations, history: [{rows: [0, 1], start: true}], place: 0, locks: [], confirmed: {}},
        ({token, list}) => sent.push([token, list.length]));
    show('first', stations);
    state.put(tryMove(state.line, state.stations, [], {task: 1, target: 1}).stations);
    show('second', later);
    return [sent, state.stations.map(tasksOf)];
}"""


def test_a_move_made_while_the_server_was_away_is_sent_again_but_only_for_its_own_balance(scripts):
    made = line([1, 1, 1], [], 3)
    start, other = (rows_of(evaluate(made, split)) for split in ([["1", "2"], ["3"]], [["1", "3"], ["2"]]))
    again = scripts.evaluate(RESTART, [describe_line(made), start, start])
    assert again == [[["first", 1], ["second", 1]], [[0], [2, 1]]]
    assert scripts.evaluate(RESTART, [describe_line(made), start, other]) == [[["first", 1]], [[0, 2], [1]]]
