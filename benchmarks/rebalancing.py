"""Whether a rebalancing of a large line ends within its time limit.

python -m benchmarks.rebalancing
"""

import time
from collections.abc import Callable, Sequence
from functools import partial

from mmulb import Balance, rebalance, solve, study_demand
from mmulb.generate import generate
from mmulb.solve import prepare
from mmulb.studies.rebalancing import Rebalanced

LIMIT = 2
# The tasks and models of each generated line.
SIZES = ((1000, 5), (2000, 5), (1000, 100), (2000, 100))
COLUMNS = ("Tasks", "Models", "Question", f"Seconds (limit {LIMIT})", "Options", "Fewest moves")


def questions(balance: Balance) -> dict[str, Callable[[], Sequence[Rebalanced]]]:
    """Each on a fresh copy of the line, so that nothing is worked out before the clock starts."""

    def at(share: float) -> Balance:
        return Balance(balance.instance.replace(cycle_time=share * balance.instance.cycle), balance.stations)

    growing = at(1)
    return {
        "Improve a line with 5% to spare": partial(rebalance, at(1.05), time_limit=LIMIT),
        "Mend a line that is 3% too slow": partial(rebalance, at(0.97), time_limit=LIMIT),
        "Improve with two operators locked": partial(rebalance, at(1.05), locked=[1, 2], time_limit=LIMIT),
        "Demand grows by 10%": lambda: study_demand(growing, 10, time_limit=LIMIT).options,
    }


def main() -> None:
    prepare("beam")
    print(f"| {' | '.join(COLUMNS)} |\n|--:|--:|---|--:|--:|--:|")
    for tasks, models in SIZES:
        line = generate(tasks, models=models, order_strength=0.3, seed=101)
        for title, ask in questions(solve(line, iterations=200, extra_stations=0).recommended).items():
            started = time.perf_counter()
            options = ask()
            seconds = time.perf_counter() - started
            moves = min((len(option.moves) for option in options if option.moves), default=0)
            print(
                f"| {tasks:,} | {models} | {title} | {seconds:.2f} | {len(options)} | {moves} |", flush=True
            )


if __name__ == "__main__":
    main()
