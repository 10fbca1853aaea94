"""What a search has proven and what it has not, in the words that every page, sheet and command uses.

A proof is about the stations' loads. It says nothing about the real output.
"""

from dataclasses import replace

from mmulb.model.numbers import figure_down
from mmulb.model.plurals import count
from mmulb.model.result import Result


def proofs(result: Result | None) -> list[str]:
    """All that there is to say about a result. A balance without one has no proofs."""
    if result is None:
        return []
    sentences = [head_count_proof(result), cycle_time_proof(result), front_proof(result), _untidy(result)]
    return [sentence for sentence in sentences if sentence]


def head_count_proof(result: Result) -> str:
    """How few operators can keep the result's cycle time."""
    line = result.instance
    work = "The average work" if len(line.ticks.demanded) > 1 else "The work"
    fewest, least = count(result.fewest_operators, "operator"), count(result.operator_bound, "operator")
    if result.stations_proven:
        return f"{work} needs at least {fewest}{_where(result)}: that is proven."
    if result.algorithm == "given":
        return f"{work} needs at least {least}."
    return f"The search found a line with {fewest}, and has not ruled out one with {least}."


def cycle_time_proof(result: Result, operators: int | None = None) -> str:
    """How fast so many `operators` can be, by default the result's fewest. Nothing if that was not sought."""
    people = count(operators or result.fewest_operators, "operator")
    if result.cycle_time_proven:
        return f"Proven: no shorter cycle time is possible with {people}{_where(result)}."
    if not result.cycle_time_bound:
        return ""
    bound = f"{figure_down(result.cycle_time_bound)} {result.instance.time_unit}".strip()
    return f"A shorter cycle time may be possible with {people}, but not under {bound}."


def front_proof(result: Result) -> str:
    """Whether better balances than the result's can exist. Nothing if no search found them."""
    trade_off = "trade-off between even loads and related work"
    if result.front_proven:
        # A needless walk can even out the loads, but the searches leave such balances out.
        line = result.instance
        has_walk = line.rules.crossover_time and line.cell is None
        others = "balance without a needless crossover" if has_walk else "balance"
        return f"Proven: no {others}{_where(result)} improves on this {trade_off}."
    return (
        "" if result.algorithm == "given" else f"This {trade_off} is the best found; a better one may exist."
    )


def _untidy(result: Result) -> str:
    if not (untidy := sum(bool(balance.needless_crossovers) for balance in result.balances)):
        return ""
    return (
        f"In {count(untidy, 'balance')} here, someone crosses the U who need not. "
        "Solve the line again for balances without that."
    )


def _where(result: Result) -> str:
    line = result.instance
    has_rules = bool(replace(line.rules, share_long_tasks=False, crossover_time=0))
    return (" on these benches" if line.cell else "") + (" under your rules" if has_rules else "")
