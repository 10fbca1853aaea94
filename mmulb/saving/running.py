"""How a balance is run and what it then makes, in the words of the sheets and the command line."""

from typing import NamedTuple

from mmulb.errors import InputError
from mmulb.flow import verdict as words
from mmulb.flow.shared_stations import way_of_working
from mmulb.flow.simulation import as_launched, can_run, simulate
from mmulb.model.balance import Balance
from mmulb.model.plan import Plan
from mmulb.studies import playbook_wording
from mmulb.studies.playbook import HeadCount, Playbook


class Running(NamedTuple):
    """A plan and the `verdict` on it. Unless it `is_planned`, it is one-piece flow with a level sequence."""

    plan: Plan
    verdict: str
    is_planned: bool

    @property
    def sequence(self) -> tuple[str, ...]:
        return self.plan.sequence

    @property
    def spare(self) -> list[tuple[str, int]]:
        """The gaps that hold any spare pieces, each with its name and their number."""
        gaps = zip(words.gap_names(self.plan.balance), self.plan.spare, strict=True)
        return [(gap, pieces) for gap, pieces in gaps if pieces]

    @property
    def falls_short(self) -> bool:
        return self.plan.has_demand and not self.plan.meets_demand

    @property
    def has_launch(self) -> bool:
        """Whether there is a sequence or a spare piece to tell the line about."""
        return bool(self.plan.spare_pieces) or len(set(self.sequence)) > 1

    @property
    def cautions(self) -> list[str]:
        """What holds the line back, and a walk that is missing from the figures."""
        return list(filter(None, [words.shortfall(self.plan), words.missing_walk(self.plan.balance)]))

    @property
    def assumptions(self) -> str:
        return words.assumptions(self.plan)

    @property
    def sequence_advice(self) -> str:
        advice = "Launch the models in this order, over and over."
        return advice if self.is_planned else f"{advice} No plan was chosen, so they are evenly mixed."

    @property
    def spare_advice(self) -> str:
        if not self.plan.spare_pieces:
            return "None: each piece goes straight on to the next operator."
        return "Fill these racks before the line starts. Each needs room for twice its pieces."


def running(balance: Balance) -> Running | None:
    """The balance with the launch that it carries. None if it cannot run, as with tasks out of order."""
    if not can_run(balance):
        return None
    try:
        plan = as_launched(balance)
        usual = simulate(balance, variation=plan.variation) if balance.launch else plan
    except InputError:
        return None
    return Running(plan, words.verdict(usual, plan), is_planned=balance.launch is not None)


def ways_of_working(balance: Balance) -> dict[int, str]:
    """For each shared station, by its number, how its operators must divide the work."""
    shared = [number for number, operators in enumerate(balance.operators, 1) if operators > 1]
    run = running(balance) if shared else None
    return {number: way_of_working(run.plan, number) for number in shared} if run else {}


def head_count_remarks(playbook: Playbook, entry: HeadCount) -> list[str]:
    """What a head count's sheet says beyond its figures."""
    balance = entry.balance
    remarks = [playbook_wording.no_gain(playbook, entry), playbook_wording.over_target(playbook, entry)]
    remarks.append(words.missing_walk(balance))
    if playbook.instance.cell is None:
        remarks.append(playbook_wording.relocation(playbook, entry))
    remarks += [f"{balance.name_of(number)}: {way}" for number, way in ways_of_working(balance).items()]
    return list(filter(None, remarks))
