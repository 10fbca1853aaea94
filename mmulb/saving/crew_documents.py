"""A crew and a shift as JSON. These are the only documents that hold people's names and ratings."""

from typing import Any

from mmulb.crew.shifts import Shift, Shifts
from mmulb.crew.training import AbsenceCost, Training
from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.crew import Crew, Person, require_crew_size
from mmulb.saving.documents import (
    Document,
    balance_from_document,
    instance_from_document,
    instance_to_document,
)
from mmulb.saving.json_fields import Fields
from mmulb.saving.packing import unpacked

CREW_FORMAT, SHIFT_FORMAT = "mmulb-crew", "mmulb-shift"
VERSION = 1
_PERSON_FIELDS = ("name", "pace", "equipment", "tasks", "present")


def crew_to_document(crew: Crew) -> Document:
    return {"format": CREW_FORMAT, "version": VERSION, "people": list(map(_person_to_document, crew.people))}


def crew_from_document(document: Any) -> Crew:
    """From a crew's document, or from that of a shift. Raises InputError with the field at fault."""
    fields = _checked(document, "the crew", (CREW_FORMAT, SHIFT_FORMAT))
    people = fields.objects("crew" if fields.text("format", "") == SHIFT_FORMAT else "people", "person")
    require_crew_size(len(people))
    return Crew(list(map(_person, people)))


def shifts_to_document(shifts: Shifts, chosen: Shift | None = None) -> Document:
    """`chosen` takes the place of the recommended option."""
    chosen = chosen or shifts.recommended
    return {
        "format": SHIFT_FORMAT,
        "version": VERSION,
        "instance": instance_to_document(shifts.instance),
        "crew": list(map(_person_to_document, shifts.crew.people)),
        "seed": shifts.seed,
        "seconds": shifts.seconds,
        "cycle_time_bound": shifts.cycle_time_bound,
        "cycle_time_proven": shifts.cycle_time_proven,
        "recommended": next(place for place, shift in enumerate(shifts.options) if shift is chosen),
        "options": [_option(shifts, shift, with_output=shift is chosen) for shift in shifts.options],
    }


def training_to_document(training: Training) -> Document:
    return {
        "cycle_time": training.shift.cycle_time,
        "only_one_can": dict(training.only_one_can),
        "absences": list(map(_absence, training.absences)),
    }


def _absence(cost: AbsenceCost) -> Document:
    absence: Document = {
        "name": cost.name,
        "cycle_time": cost.shift and cost.shift.cycle_time,
        "loss": cost.loss,
    }
    if lesson := cost.lesson:
        absence["lesson"] = {
            "learner": lesson.learner,
            **lesson.skill._asdict(),
            "cycle_time": lesson.shift.cycle_time,
            "loss": lesson.loss,
        }
    return absence


def balance_of_shift(document: Any) -> Balance:
    """The stations of the recommended option, on the line with its standard times."""
    fields = _checked(document, "the shift", (SHIFT_FORMAT,))
    line, place = instance_from_document(fields.get("instance")), fields.count("recommended", 0)
    if place >= len(fields.objects("options", "option")):
        raise InputError(f"The shift recommends option {place}, which it does not have.")
    option = fields.get("options")[place]
    return balance_from_document(
        line, {name: option[name] for name in ("stations", "labels") if name in option}
    )


def _checked(document: Any, what: str, formats: tuple[str, ...]) -> Fields:
    fields = Fields(document, what)
    if (format := fields.text("format", formats[0])) not in formats:
        raise InputError(f"This file has the format {format!r}, and not {formats[0]!r}.")
    if fields.count("version", VERSION) > VERSION:
        raise InputError(f"This file has version {fields.count('version')}. Upgrade mmulb to open it.")
    return Fields(unpacked(document), what)


def _person_to_document(person: Person) -> Document:
    paces = {"equipment": dict(person.equipment), "tasks": dict(person.tasks)}
    rated = {name: of_kind for name, of_kind in paces.items() if of_kind}
    return {"name": person.name, "pace": person.pace, **rated, "present": person.present}


def _person(fields: Fields) -> Person:
    fields.allow_only(_PERSON_FIELDS)
    if not isinstance(present := fields.get("present", True), bool):
        raise InputError(f"The field 'present' of {fields.where} must be true or false.")
    return Person(
        fields.id("name"),
        fields.number("pace", 1),
        equipment=fields.part("equipment").numbers(),
        tasks=fields.part("tasks").numbers(),
        present=present,
    )


def _option(shifts: Shifts, shift: Shift, *, with_output: bool) -> Document:
    stations = zip(shift.balance.stations, shift.people, strict=True)
    option: Document = {
        "cycle_time": shift.cycle_time,
        "stations": [
            {"front": list(s.front), "back": list(s.back), "people": list(names)} for s, names in stations
        ],
        "loads": list(shift.balance.loads),
        "moves": [move._asdict() for move in shift.moves],
        "not_needed": list(shifts.not_needed(shift)),
    }
    if shift.balance.labels:
        option["labels"] = list(shift.balance.labels)
    if with_output:
        plan = shift.plan
        option |= {
            "real_cycle_time": plan.real_cycle_time,
            "sequence": list(plan.sequence),
            "spare": list(plan.spare),
        }
        if plan.has_demand:
            option |= {"real_output": plan.output, "meets_demand": plan.meets_demand}
    return option
