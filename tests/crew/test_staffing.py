"""Shifts on lines of a real size, whom to train, and what is saved of them."""

import json
import random
import threading
import zipfile
from io import BytesIO
from itertools import permutations

import pytest

import mmulb
from mmulb import (
    Crew,
    InfeasibleError,
    InputError,
    NotFoundError,
    Person,
    Rules,
    evaluate,
    staff,
    study_training,
)
from mmulb.crew.kernels import anneal, beam, stations
from mmulb.crew.sample import sample_crew
from mmulb.crew.staffing import staff_operators, swapped
from mmulb.runtime.compiled import COMPILING
from mmulb.saving.link import to_link
from mmulb.saving.samples import load_sample
from mmulb.saving.write import to_file
from tests.lines import jackson, line
from tests.uncompiled import called_uncompiled

CHAIN = [(1, 2), (2, 3), (3, 4)]


def two_stations(cycle_time=10, **fields):
    return evaluate(
        line([6, 3, 3, 4], CHAIN, cycle_time, layout="straight", **fields), [["1", "2"], ["3", "4"]]
    )


@pytest.fixture(scope="module")
def today():
    return evaluate(load_sample("espresso-machine"))


@pytest.fixture(scope="module")
def shifts(today):
    return staff(today, sample_crew(today), away=["P3"], iterations=60)


def test_each_option_is_faster_for_more_moves_and_keeps_the_demand(today, shifts):
    moves, cycles = zip(*((len(o.moves), o.cycle_time) for o in shifts.options), strict=True)
    assert list(moves) == sorted(set(moves)) and list(cycles) == sorted(set(cycles), reverse=True)
    assert len(moves) > 2 and shifts.cycle_time_bound <= cycles[-1]
    for shift in shifts.options:
        assert shift.balance.feasible and "P3" not in shift.station_of
        assert len(shift.moves) == len(mmulb.moves_between(today, shift.balance))
        assert shift.balance.instance.demand_takt == 120


def test_a_seed_gives_the_same_shifts(today, shifts):
    assert staff(today, sample_crew(today), away=["P3"], iterations=60).options == shifts.options


def a_short_search():
    start = evaluate(
        jackson(layout="straight"), [["1", "2", "3"], ["4", "5", "6", "7"], ["8", "9", "10", "11"]]
    )
    found = staff(start, sample_crew(start), iterations=3)
    return [
        [shift.cycle_time, dict(shift.balance.station_of), dict(shift.station_of)] for shift in found.options
    ]


def test_without_numba_the_shifts_are_the_same():
    assert called_uncompiled(a_short_search) == a_short_search()


@pytest.mark.skipif(not COMPILING, reason="It is about compiled code.")
@pytest.mark.usefixtures("shifts")
def test_each_kernel_is_compiled_once():
    assert [len(k.signatures) for k in (anneal.anneal, beam.grow_layer, stations.rate_teams)] == [1, 1, 1]


def test_the_recommended_shift_meets_the_demand_with_the_fewest_moves():
    crew = Crew([Person("Ana", 0.8), Person("Bo", 1.25), Person("Cy", 0.1)])
    relaxed, hurried = (staff(two_stations(takt), crew, iterations=20) for takt in (9, 8))
    assert [(len(o.moves), o.cycle_time) for o in relaxed.options] == [(0, 8.75), (1, 8)]
    assert relaxed.recommended.people == (("Bo",), ("Ana",)) and relaxed.not_needed(relaxed.recommended) == (
        "Cy",
    )
    assert hurried.recommended is hurried.fastest and hurried.recommended.plan.meets_demand


def test_moves_are_limited(today):
    crew = sample_crew(today)
    assert max(len(o.moves) for o in staff(today, crew, away="P3", max_moves=4, iterations=30).options) == 4
    with pytest.raises(InfeasibleError, match="cannot be staffed as they are"):
        staff(today, crew, away="P3", max_moves=0)
    with pytest.raises(NotFoundError, match="at most 1 task moved"):
        staff(today, crew, away="P3", max_moves=1, iterations=20)


def test_a_line_that_cannot_run_names_the_task_and_who_could():
    crew = Crew([Person("Ana", tasks={"2": 0, "4": 0}), Person("Bo", tasks={"4": 0}, present=False)])
    with pytest.raises(InfeasibleError) as refusal:
        staff(two_stations(), crew)
    assert str(refusal.value).splitlines()[1:] == [
        "Nobody who is here can do task 2. Bo could, but is away.",
        "Nobody who is here can do task 4. Nobody in the crew can.",
    ]
    with pytest.raises(InputError, match="Nobody in the crew is called 'Al'"):
        staff(two_stations(), crew, away=["Al"])


def test_a_pin_holds_in_every_option_and_a_swap_changes_only_two():
    crew = Crew([Person("Ana", 0.5), Person("Bo"), Person("Cy", tasks={"1": 0})])
    shifts = staff(two_stations(), crew, pins={"Ana": 1}, iterations=20)
    assert all(o.station_of["Ana"] == o.balance.station_of["1"] for o in shifts.options)
    unmoved = shifts.options[0]
    other = unmoved.people[1][0]
    if other == "Cy":
        unmoved = swapped(shifts, unmoved, "Cy", "Bo")
    shift = swapped(shifts, unmoved, "Ana", "Bo")
    assert (shift.people, shift.cycle_time) == ((("Bo",), ("Ana",)), 14)
    with pytest.raises(InputError, match="Cy cannot work as Operator 1: they cannot do task 1"):
        swapped(shifts, shift, "Bo", "Cy")
    with pytest.raises(InputError, match="pinned to one station"):
        staff(two_stations(), crew, pins={"Ana": 2, "Bo": 2})


def test_two_who_share_a_task_work_at_their_mean_pace():
    start = evaluate(line([18, 5], [(1, 2)], 10, rules=Rules(share_long_tasks=True)), [["1"], ["2"]])
    [shift] = staff(
        start, Crew([Person("Ana", 1.2), Person("Bo", 0.5), Person("Cy", 0.6)]), max_moves=0
    ).options
    assert (shift.people, shift.balance.loads, shift.cycle_time) == ((("Ana", "Cy"), ("Bo",)), (20, 10), 10)


def test_stop_returns_what_there_is_and_progress_is_told(today):
    stop, seen = threading.Event(), []
    found = staff(
        today,
        sample_crew(today),
        time_limit=600,
        stop=stop,
        on_progress=lambda p: (seen.append(p), stop.set()),
    )
    assert len(seen) == 1 and found.options[0].balance.stations == today.stations


def test_without_a_crew_the_operators_stay_at_their_stations(today):
    for shift in staff_operators(today, ["Operator 2", "Operator 5"]).options:
        assert shift.people == tuple((shift.balance.name_of(k),) for k in range(1, 6))


def test_training_finds_the_scarce_skill_and_its_best_learner():
    crew = Crew(
        [
            Person("Ana"),
            Person("Bo", 0, tasks={"1": 1, "2": 1, "3": 1}),
            Person("Cy", 0, tasks={"1": 1, "2": 1}),
        ]
    )
    training = study_training(two_stations(), crew, iterations=100)
    worst = training.absences[0]
    assert training.only_one_can == {"4": "Ana"} and training.shift.cycle_time == 6
    assert (worst.name, worst.is_impossible, worst.lesson.learner, worst.lesson.skill.tasks) == (
        "Ana",
        True,
        "Bo",
        ("4",),
    )
    assert [cost.loss for cost in training.absences] == pytest.approx([1, 1 / 3, 1 / 3])
    assert worst.lesson.loss == pytest.approx(1 / 3)


def test_names_stay_text_and_leave_only_where_they_are_asked_for():
    name = "=Zebulon<script>"
    shifts = staff(two_stations(), Crew([Person(name, 0.8), Person("Bo")]), max_moves=0)
    balance = shifts.recommended.balance

    def unpacked(content):
        with zipfile.ZipFile(BytesIO(content)) as book:
            return b"".join(map(book.read, book.namelist()))

    assert b"Zebulon" not in unpacked(to_file(shifts, "shift.xlsx")) + to_file(balance, "line.json")
    assert "Zebulon" not in repr(vars(balance.instance)) + to_link(balance)
    assert b"Zebulon" in unpacked(to_file(shifts, "shift.xlsx", people=shifts.recommended.people))
    sheet = to_file(shifts, "shift.html")
    assert b"=Zebulon&lt;script&gt;" in sheet and b"<script>" not in sheet
    assert b",'=Zebulon" in to_file(shifts, "shift.csv")


def test_a_saved_shift_opens_as_its_stations_and_as_its_crew(today, shifts):
    content = to_file(shifts, "shift.json")
    reading = mmulb.understand(content)
    assert (reading.instance, reading.balance.stations) == (
        today.instance,
        shifts.recommended.balance.stations,
    )
    assert mmulb.read_crew(content, today) == shifts.crew
    document = json.loads(content)
    assert document["options"][document["recommended"]]["real_output"] == shifts.recommended.plan.output


@pytest.mark.parametrize("seed", range(6))
def test_no_other_seating_as_fast_keeps_more_people_at_their_usual_stations(seed):
    dice, tasks = random.Random(seed), "12345"
    start = evaluate(line([5] * 5, cycle_time=10, layout="straight"), [[task] for task in tasks])
    crew = Crew([Person(name, tasks={t: dice.choice([0.5, 1, 1]) for t in tasks}) for name in "ABCDEF"])
    usual = staff(start, crew, max_moves=0).fastest.station_of
    away = next(iter(usual))
    shifts = staff(start, crew, away=[away], max_moves=0)
    shift, here = shifts.fastest, [person for person in crew.people if person.name != away]
    fewest = min(
        sum(usual.get(person.name) != station for station, person in enumerate(seating, 1))
        for seating in permutations(here)
        if all(
            5 / person.tasks[task] <= shift.cycle_time for person, task in zip(seating, tasks, strict=True)
        )
    )
    displaced = {name for name, station in shift.station_of.items() if usual.get(name) != station}
    assert set(shifts.displaced(shift)) == displaced and len(displaced) == fewest


def test_a_member_of_a_team_keeps_their_station_too():
    shared = line([18, 9, 9], cycle_time=10, layout="straight", rules=Rules(share_long_tasks=True))
    start = evaluate(shared, [["1"], ["2"], ["3"]])
    unable = {"A": "3", "B": "2", "C": "", "D": "1", "E": "23"}
    crew = Crew([Person(name, tasks=dict.fromkeys(tasks, 0)) for name, tasks in unable.items()])
    usual = staff(start, crew, max_moves=0).fastest.station_of
    for away in usual:
        shifts = staff(start, crew, away=[away], max_moves=0)
        fewest = min(
            sum(usual.get(name) != at for name, at in zip(seating, (1, 1, 2, 3), strict=True))
            for seating in permutations(unable.keys() - {away})
            if all(str(at) not in unable[name] for name, at in zip(seating, (1, 1, 2, 3), strict=True))
        )
        assert len(shifts.displaced(shifts.fastest)) == fewest
