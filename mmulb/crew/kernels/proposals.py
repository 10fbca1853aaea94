"""Random changes to a draft. Each fills `draft.changed`, and returns how many items it holds."""

from mmulb.crew.kernels.draft import Draft, Schedule, window
from mmulb.crew.kernels.stations import BACK, FRONT, NOWHERE, TOGETHER, Blocks, StationRules
from mmulb.runtime.arrays import entries
from mmulb.runtime.compiled import inline
from mmulb.runtime.records import Dice, roll


@inline
def propose_blocks(blocks: Blocks, rules: StationRules, draft: Draft, schedule: Schedule, dice: Dice) -> int:
    """Send a block to a place that precedence allows, perhaps in exchange for one from there."""
    count, stations = len(draft.home), len(draft.rank)
    block = roll(dice, count)
    if roll(dice, 100) < schedule.focused_proposals and draft.size[schedule.bottleneck]:
        block = draft.members[schedule.bottleneck, roll(dice, draft.size[schedule.bottleneck])]
        if block >= count:
            return 0
    first, last = window(blocks, draft, block)
    spot = first + roll(dice, last - first + 1)
    if spot < stations:
        target = 2 * draft.at_rank[spot] + FRONT
    else:
        target = 2 * draft.at_rank[2 * stations - 1 - spot] + BACK
    if schedule.moves and draft.home[block] not in (NOWHERE, draft.place[block]) and roll(dice, 2):
        target = draft.home[block]
    origin, station = draft.place[block], target >> 1
    if target == origin:
        return 0
    changes = _add_with_group(rules, draft, block, target, 0)
    if station != origin >> 1 and draft.size[station] and roll(dice, 2):
        other = draft.members[station, roll(dice, draft.size[station])]
        if other < count:
            side = roll(dice, 2) if blocks.is_u else FRONT
            changes = _add_with_group(rules, draft, other, origin ^ side, changes)
    return changes


@inline
def _add_with_group(rules: StationRules, draft: Draft, block: int, target: int, count: int) -> int:
    """Add the block to the change, with those at its station that must stay with it."""
    draft.changed[count, 0], draft.changed[count, 1] = block, target
    origin, count = draft.place[block], count + 1
    for at in entries(rules.labels, block):
        label = rules.labels.items[at]
        if rules.label_rule[label] == TOGETHER and target >> 1 != origin >> 1:
            for member in entries(rules.labelled, label):
                mate = rules.labelled.items[member]
                if mate != block and draft.place[mate] >> 1 == origin >> 1:
                    draft.changed[count, 0] = mate
                    draft.changed[count, 1] = target ^ origin ^ draft.place[mate]
                    count += 1
            break
    return count


@inline
def propose_people(blocks: Blocks, draft: Draft, schedule: Schedule, dice: Dice) -> int:
    """Swap two people, or send one to another station."""
    first_person, people = len(draft.home), len(blocks.profile)
    one, other = first_person + roll(dice, people), first_person + roll(dice, people)
    draft.changed[0, 0], draft.changed[0, 1] = one, draft.place[other]
    draft.changed[1, 0], draft.changed[1, 1] = other, draft.place[one]
    if (schedule.shares or schedule.faults) and roll(dice, 2):
        station = roll(dice, len(draft.rank))
        draft.changed[0, 1] = 2 * station
        may_join = schedule.shares or draft.alone[station] == NOWHERE
        return 1 if may_join and draft.place[one] != 2 * station else 0
    are_alike = blocks.profile[one - first_person] == blocks.profile[other - first_person]
    return 0 if are_alike or draft.place[one] == draft.place[other] else 2
