"""A plain table is read plainly, whatever its tasks and models are called and whatever stands beside them."""

import random

from mmulb.opening import understand
from mmulb.reading.tables.words import lexicon, plant_lexicon
from tests.reading.fan import as_csv

NAMES = ["Fill", "Cap", "Weigh", "Seal", "Wrap", "Rivet", "Glue", "Polish", "Drill", "Paint"]
MODELS = ["Small", "Large", "Jumbo"]
UNRELATED = {
    "Colour": lambda rng: rng.choice(["red", "green", "blue"]),
    "Supplier": lambda rng: rng.choice(["North Ltd", "South Ltd"]),
    "Drawing": lambda rng: f"D-{rng.randrange(1000, 9999)}",
    "Checked": lambda rng: rng.choice(["yes", "no"]),
    "Changed on": lambda rng: f"2026-03-{rng.randint(10, 28)}",
    "Cost": lambda rng: rng.randint(100, 900),
    "Weight (kg)": lambda rng: rng.randint(1, 90) / 100,
    "Scrap %": lambda rng: rng.randint(1, 30) / 10,
    "Pieces per hour": lambda rng: rng.randint(100, 400),
    "Setup time": lambda rng: rng.randint(100, 900),
}


def words_of(value):
    if isinstance(value, str):
        return [entry.strip().replace("*", "").strip().capitalize() for entry in value.split(",")]
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, tuple) else ()
    return [word for part in parts for word in words_of(part)]


LISTS = [v for module in (lexicon, plant_lexicon) for name, v in vars(module).items() if name.isupper()]


def any_word(rng, taken):
    """Each list of the lexicon is as likely, and so are its first words, which planners use most."""
    while True:
        words = words_of(rng.choice(LISTS))
        word = rng.choice(words[: rng.choice([3, 12, len(words)])])
        if word.casefold() not in map(str.casefold, taken):
            return word


class PlainTable:
    """A random line in one of the plain layouts."""

    def __init__(self, rng):
        size = rng.randint(5, 10)
        self.names = NAMES[:size]
        self.ids = rng.choice([None, list(range(1, size + 1)), list("ABCDEFGHIJ"[:size])])
        self.models = MODELS[: rng.choice([1, 2, 3, 3])]
        base = rng.sample(range(8, 30), size)
        self.times = [
            [t + (rng.randint(0, 5) if k and n else 0) for k in range(len(self.models))]
            for n, t in enumerate(base)
        ]
        self.before = [rng.sample(range(k), min(k, rng.randint(1, 2))) for k in range(size)]
        self.has_links = rng.random() < 0.6
        self.has_demand = len(self.models) > 1 and rng.random() < 0.4

    def rows(self):
        ids, labels = self.ids or self.names, [self.ids, self.names] if self.ids else [self.names]
        rows = [[*["Task", "Name"][: len(labels)], *(self.models if len(self.models) > 1 else ["Time"])]]
        rows += [[*label, *times] for *label, times in zip(*labels, self.times, strict=True)]
        if self.has_links:
            lists = ["Predecessors", *("; ".join(str(ids[k]) for k in tasks) for tasks in self.before)]
            rows = [[*row, listed] for row, listed in zip(rows, lists, strict=True)]
        if self.has_demand:
            rows.append(["Demand", *[""] * (len(labels) - 1), *[300, 200, 100][: len(self.models)]])
        return [row + [""] * (len(rows[0]) - len(row)) for row in rows]

    def fault(self, rows=None):
        """What is wrong with the reading, or None. A reading that asks a question may offer the right one."""
        content = as_csv(rows or self.rows())
        reading = understand(content)
        offered = [
            other.options
            for other in reading.alternatives
            if other.is_likely and "in_order" not in other.options
        ]
        if self.is_read(reading):
            return None
        return (
            "asked"
            if any(self.is_read(understand(content, **options)) for options in offered)
            else content.decode()
        )

    def is_read(self, reading):
        if (line := reading.instance) is None:
            return False
        place = {task.id: k for k, task in enumerate(line.tasks)}
        arcs = {(a, b) for b, tasks in enumerate(self.before) for a in tasks if self.has_links}
        found = {(place[a], place[b]) for a, b in line.arcs}
        return [list(task.times.values()) for task in line.tasks] == self.times and found == arcs


def check(faults, *, most_asked):
    assert [fault for fault in faults if fault not in (None, "asked")] == []
    assert faults.count("asked") <= most_asked * len(faults)


def renamed_task(rng):
    table = PlainTable(rng)
    for place in rng.sample(range(len(table.names)), rng.randint(1, 2)):
        table.names[place] = any_word(rng, [*table.names, *map(str, table.ids or ())])
    return table.fault()


def renamed_model(rng):
    while len((table := PlainTable(rng)).models) < 2:
        continue
    table.models[rng.randrange(len(table.models))] = any_word(
        rng, [*table.models, "Task", "Name", "Predecessors"]
    )
    return table.fault()


def added_column(rng):
    table, header = PlainTable(rng), rng.choice(list(UNRELATED))
    rows = table.rows()
    place = rng.randint(1, len(rows[0]))
    for number, row in enumerate(rows):
        row.insert(place, header if number == 0 else "" if row[0] == "Demand" else UNRELATED[header](rng))
    return table.fault(rows)


def test_a_task_may_have_any_name():
    """Only at the edge of a table without ids or links can `Demand` or `Takt` be either. Then it is asked."""
    rng = random.Random(1)
    check([renamed_task(rng) for _ in range(300)], most_asked=0.02)


def test_a_model_may_have_any_name():
    """Only without a demand can `Time` or `Average` beside the models be either. Then it is asked."""
    rng = random.Random(2)
    check([renamed_model(rng) for _ in range(300)], most_asked=0.06)


def test_an_unrelated_column_changes_nothing():
    rng = random.Random(3)
    check([added_column(rng) for _ in range(200)], most_asked=0)


def test_a_row_of_units_does_not_turn_a_table_on_its_side():
    rows = [
        ["Task", *MODELS],
        ["", "-", "-", "-"],
        ["Fill", 12, 15, 21],
        ["Cap", 6, 6, 8],
        ["Label", 7, 8, 9],
    ]
    assert list(understand(as_csv(rows)).instance.index) == ["Fill", "Cap", "Label"]


def test_figures_like_those_of_the_only_model_are_offered_as_another():
    content = as_csv([["Task", "Desk", "Cost"], ["Fill", 17, 16], ["Cap", 20, 17], ["Seal", 11, 9]])
    reading = understand(content)
    (offered,) = [other for other in reading.alternatives if other.is_likely and "columns" in other.options]
    assert [model.name for model in understand(content, **offered.options).instance.models] == [
        "Desk",
        "Cost",
    ]
