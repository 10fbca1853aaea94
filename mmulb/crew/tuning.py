"""The tuning values of the search for shifts. Work is counted in steps of roughly ten nanoseconds."""

from dataclasses import dataclass, field

Range = tuple[float, float]  # each try draws a value from it, evenly on a logarithmic scale


@dataclass(frozen=True)
class Shares:
    """How the tactics share the work while all have something to do. At 0, a tactic is left out."""

    beam: float = 6
    annealing: float = 1
    proof: float = 2
    few_moves: float = 8


@dataclass(frozen=True)
class BeamTuning:
    """The beam that builds shifts station by station."""

    # In a block's worth, the cheapest person counts 1, the second so much, and the third a share of that.
    second: Range = (0.25, 0.7)
    third: Range = (0.3, 0.7)
    most_cost: Range = (0.6, 1.0)  # of those two, in cycle times
    neighbours: Range = (0.04, 0.2)  # what a person's times at the neighbouring blocks count in a cost
    discount: Range = (0.6, 1.5)  # as a logarithm, on what did well from the other end
    crowding_price: Range = (0.06, 0.16)
    # After each failure the beam widens: quickly while it is narrow, and then by less.
    narrow: int = 200
    first_widening: float = 2
    widening: float = 1.3
    least_step: float = 0.01  # after a success, it dares a cycle time at least half this share shorter
    most_steps: int = 400  # for one team at one partial shift
    most_loads: int = 20
    room_steps: int = 32  # how finely the knapsack bound divides a cycle
    most_cells: int = 6_000_000  # the width times the items, which limits the memory


@dataclass(frozen=True)
class ProofTuning:
    """The complete search that raises the bound."""

    most_steps: int = 300_000
    most_width: int = 40_000
    discouragement: float = 2  # each search that is too large divides the tactic's share by this
    price_rounds: int = 120
    closest_step: float = 0.02  # it stops halving the gap to the bound at this share of the cycle time


@dataclass(frozen=True)
class AnnealingTuning:
    """One kind of annealing run. Temperatures and prices are in mean times of a block."""

    proposals_per_block: Range
    most_blocks: int  # a longer line gets no more proposals
    temperature: Range
    final_temperature: float  # as a share of the first
    work_price: Range
    overload_curve: Range
    fault_price: Range
    people_proposals: int  # of 100
    order_proposals: int
    focused_proposals: int  # of 100 for blocks, those that take one from the bottleneck


@dataclass(frozen=True)
class Tuning:
    """All the tuning values of the search for shifts."""

    shares: Shares = field(default_factory=Shares)
    beam: BeamTuning = field(default_factory=BeamTuning)
    proof: ProofTuning = field(default_factory=ProofTuning)
    fastest: AnnealingTuning = AnnealingTuning(
        proposals_per_block=(500, 5_000),
        most_blocks=500,
        temperature=(0.1, 0.5),
        final_temperature=0.3,
        work_price=(0.1, 0.5),
        overload_curve=(0.1, 3),
        fault_price=(1, 30),
        people_proposals=3,
        order_proposals=5,
        focused_proposals=10,
    )
    few_moves: AnnealingTuning = AnnealingTuning(
        proposals_per_block=(60, 1_000),
        most_blocks=120,
        temperature=(0.005, 0.4),
        final_temperature=0.2,
        work_price=(0.001, 0.05),
        overload_curve=(0.5, 10),
        fault_price=(1, 30),
        people_proposals=8,
        order_proposals=3,
        focused_proposals=40,
    )
    speed_up: Range = (0.002, 0.2)  # by which a run with few moves tries to beat its first shift
    from_fastest: float = 0.3  # the share of those runs that go on from the fastest shift
    fresh_starts: float = 0.3  # the share of those runs that begin at the start and not at a known shift
    above_bound: Range = (1, 1.5)  # the cycle time that a fresh start aims for, in bounds
    patience: int = 200  # runs with few moves that gain nothing, before that tactic ends
    most_teams: int = 1_000
    most_options: int = 12
    work_per_iteration: int = 200_000
