"""Small named lines that many tests share."""

from pathlib import Path

from mmulb import Instance, Model, Task, understand

PRESSURE_WASHER = Path(__file__).parent / "model/cases/pressure-washer.xlsx"

JACKSON_TIMES = [6, 2, 5, 7, 1, 2, 3, 6, 5, 5, 4]
JACKSON_ARCS = [
    (1, 2), (1, 3), (1, 4), (1, 5), (2, 6), (3, 7), (4, 7), (5, 7), (6, 8), (7, 9), (8, 10), (9, 11),
    (10, 11),
]  # fmt: skip


def line(times, arcs=(), cycle_time=None, demands=(1,), **fields):
    """Tasks 1, 2, ... with one time each, or a tuple of times for the models A, B, ..."""
    models = [Model(chr(ord("A") + place), demand) for place, demand in enumerate(demands)]
    tasks = [
        Task(
            str(number),
            dict(zip([m.name for m in models], time if isinstance(time, tuple) else (time,), strict=True)),
            [str(before) for before, after in arcs if after == number],
        )
        for number, time in enumerate(times, 1)
    ]
    return Instance(tasks, models, cycle_time=cycle_time, **fields)


def jackson(cycle_time=10, **fields):
    """The paper's worked example."""
    return line(JACKSON_TIMES, JACKSON_ARCS, cycle_time, **fields)


def pressure_washer():
    """A made-up planner's workbook: nine stations today, and a test that is longer than the cycle time."""
    return understand(PRESSURE_WASHER).instance
