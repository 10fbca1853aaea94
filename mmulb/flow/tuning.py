"""The tuning values of the searches for plans, each with its meaning."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LaunchTuning:
    """For the search over sequences and spare pieces. Shares are of that search's budget."""

    # The first and last temperature, as shares of the cycle time
    hot: float = 0.003
    cold: float = 0.0003
    # The temperatures suit a block of this length, and lines of up to so many places
    usual_block: int = 20
    usual_places: int = 30
    # Of the changes to a launch, those to its sequence
    sequence_share: float = 0.6
    # For each number of spare pieces on the way up, and for each try at one piece fewer
    climb_share: float = 0.015
    retry_share: float = 0.05
    # Kept back for the plans with fewer pieces than the recommended one
    fill_share: float = 0.25
    # All launches with some number of pieces are tried one by one, if they are so few and take no longer
    most_listed: int = 5_000
    listing_share: float = 0.1
    # On the way up, each number of spare pieces is this many times the one before
    stride: float = 1.35
    # The least gain in output that more spare pieces are worth, at fixed and at varying times
    least_gain: float = 0.001
    least_varied_gain: float = 0.003
    # Where times vary, launches are compared over so many cycles, which may be off by this share
    sampled_cycles: int = 300
    sampling_error: float = 0.03
    # Each plan is checked by the plain definition, so a long line gets fewer: about so many stages in all
    stages_checked: int = 80_000
    fewest_plans: int = 8
    most_plans: int = 61


@dataclass(frozen=True)
class MoveTuning:
    """For moving tasks. Temperatures and prices are in cycle times over the number of tasks."""

    hot: float = 0.17
    cold: float = 0.06
    frozen: float = 0.01
    # A line with more tasks starts cooler, because it gets too few changes to recover from a hot start
    most_tasks_fully_heated: int = 150
    # A task group is worth a little output, or related work would scatter
    per_group: float = 0.045
    # On a line with fewer tasks, a group is worth no more than with so many
    fewest_tasks_for_groups: int = 110
    per_move: float = 0.002
    # Added to the price of a group and of a crossover once the demand is met
    per_group_once_met: float = 0.07
    # The price of a broken rule, in whole cycle times
    per_fault: float = 0.02
    # The price of an overload for each unit of time: at first, at least and at most
    per_overload: float = 0.05
    least_per_overload: float = 0.01
    most_per_overload: float = 10
    # That price follows this share of changes that start from a feasible balance, and adapts so fast
    feasible_share: float = 0.15
    price_speed: float = 25
    # See `MoveState` for these three
    most_gain: float = 0.5
    lockstep_weight: float = 0.1
    launch_share: float = 0.03
    # Shares of the cooling: only lockstep is looked at; overloads stay cheap; the last, freezing part
    lockstep_share: float = 0.1
    loose_share: float = 0.2
    freezing_share: float = 0.15
    # For each round: its share of what is left, where in the cooling it begins, and a factor for `per_group`
    rounds: tuple[tuple[float, float, float], ...] = ((0.75, 0.0, 1.0), (1.0, 0.55, 0.55))
    # The annealings that run side by side
    threads: int = 2


@dataclass(frozen=True)
class HandoverTuning:
    """For the search that shifts hand-over points on benches. Values are shares of the cycle time."""

    hot: float = 0.01
    cold: float = 0.001
    per_fault: float = 0.02
    per_moved_task: float = 0.0001


@dataclass(frozen=True)
class ChoiceTuning:
    """For choosing among the balances of one head count. Shares are of the budget that is left."""

    # Every balance gets a first look, and the best few a second
    first_look_share: float = 0.45
    second_look_share: float = 0.45
    finalists: int = 4
    # For the best one, if it falls short and another head count may follow
    last_chance_share: float = 0.25
    # For a search for more balances, where the result has too few
    widening_share: float = 0.4
    # Where the demand is not met, fewer spare pieces and groups are worth this share of the output
    nearly_as_good: float = 0.002


LAUNCHES, MOVES, HANDOVERS, CHOICE = LaunchTuning(), MoveTuning(), HandoverTuning(), ChoiceTuning()
