"""Which tactics seek fewer stations or prove that none exist, and what share of the work each gets."""

from dataclasses import dataclass

from mmulb.model.instance import Instance
from mmulb.runtime.run import Run
from mmulb.search.bounds import lower_bound
from mmulb.search.budget import Budget
from mmulb.search.contradictions import plain_contradiction
from mmulb.search.dispatcher import Dispatcher, Tactic
from mmulb.search.findings import Findings
from mmulb.search.kernels.beam import TIGHTER_END, BeamSettings
from mmulb.search.kernels.packed_line import BACK_ONLY, FRONT_ONLY, PackedBalance
from mmulb.search.tactics.exhaustive_beam import ExhaustiveBeam, search_long_first
from mmulb.search.tactics.packing_bound import PackingBound
from mmulb.search.tactics.pair_beam import PairSearch
from mmulb.search.tactics.refill import Refill
from mmulb.search.tactics.repair import Repair
from mmulb.search.tactics.station_beam import StationBeam
from mmulb.search.tactics.stretches import has_one_direction
from mmulb.search.translation import build_line
from mmulb.search.worker import Worker


@dataclass(frozen=True)
class StationShares:
    """The shares of the work among the tactics for the fewest stations. Only their ratios matter."""

    station_beam: float = 0.7  # for all directions together
    exhaustive_beam: float = 0.25
    refill: float = 0.4
    repair: float = 1  # less on the long lines of the pair beam, which does far better there
    first_repair: float = 6  # while rules that tie tasks have stopped every beam
    packing_bound: float = 0.1
    packing_for_pairs: float = 1  # at least, where the pair beam waits for its weights
    beams_before_packing: int = 3
    pairs_below: float = 3  # the pair beam is for lines with fewer tasks than this for each station
    # Its share is the square of the stations over this. Its bonuses are too coarse for a short line.
    pair_stations: float = 100
    most_for_pairs: float = 12


SHARES = StationShares()
_GREEDY_WORK = 30  # for the loads of each station of the first balance
_WORK_TO_DECIDE = 3_000_000  # whether a line is impossible


class FewestStations:
    """The search for the fewest stations at one cycle time, and for the proof that they are the fewest."""

    def __init__(self, findings: Findings) -> None:
        self.findings, line = findings, findings.line
        self.directions = (
            (int(line.limits.sides),) if has_one_direction(line) else (FRONT_ONLY, TIGHTER_END, BACK_ONLY)
        )
        self.beams = [StationBeam(findings, direction) for direction in self.directions]
        self.exhaustive = ExhaustiveBeam(findings, self.directions)
        self.packing, self.pairs, self.repair = PackingBound(findings), PairSearch(findings), Repair(findings)
        self.refill: Refill | None = None

    def tactics(self, share: float, *, proving: bool = True) -> list[Tactic]:
        """Those that are useful now, with their own shares multiplied by `share`."""
        if self.findings.is_count_settled:
            return []
        tactics = [*self._station_beams(), *self._pairs_and_packing(proving), *self._repairs()]
        if proving and self.exhaustive.has_hope:
            attempt = self.exhaustive.attempt
            tactics.append(Tactic("exhaustive_beam", SHARES.exhaustive_beam, attempt, is_exclusive=True))
        return [t._replace(share=share * t.share) for t in tactics if t.name not in self.findings.without]

    def start_near(self, balance: PackedBalance) -> None:
        """Also work from this balance, which has few enough stations, but needs a longer cycle time."""
        if balance.stations == self.findings.target:
            self.refill = Refill(self.findings, balance)

    def build_greedily(self, worker: Worker) -> None:
        """The first balance. Without rules or a head count, this cannot fail."""
        settings = BeamSettings.new(stations=self.findings.target, width=1, work=_GREEDY_WORK)
        search_long_first(worker, self.findings, settings, self.directions[0])

    @property
    def _has_pairs(self) -> bool:
        return self.findings.archive.tasks < SHARES.pairs_below * self.findings.lower_bound

    @property
    def _pair_share(self) -> float:
        return min((self.findings.lower_bound / SHARES.pair_stations) ** 2, SHARES.most_for_pairs)

    def _station_beams(self) -> list[Tactic]:
        """A direction that has found lines gets more."""
        favour = {beam: 1 + self.findings.wins["direction", beam.direction] for beam in self.beams}
        each = SHARES.station_beam / sum(favour.values())
        return [Tactic("station_beam", each * favour[b], b.attempt, variant=b.direction) for b in self.beams]

    def _pairs_and_packing(self, proving: bool) -> list[Tactic]:
        findings, without = self.findings, self.findings.without
        has_pairs, for_pairs = self._has_pairs, self._pair_share
        if self.packing.is_done or "packing_bound" in without:
            is_useful = has_pairs and findings.archive.fronts and self.pairs.has_hope
            return [Tactic("pair_beam", for_pairs, self.pairs.attempt)] if is_useful else []
        tries = sum(beam.tries for beam in self.beams)
        if (tries < SHARES.beams_before_packing and "station_beam" not in without) or not (
            proving or has_pairs
        ):
            return []
        share = max(SHARES.packing_for_pairs, for_pairs) if has_pairs else SHARES.packing_bound
        return [Tactic("packing_bound", share, self.packing.attempt, is_exclusive=True)]

    def _repairs(self) -> list[Tactic]:
        """The tactics that begin from a balance which does not hold."""
        line, tactics = self.findings.line, []
        if self.refill is not None:
            tactics.append(Tactic("refill", SHARES.refill, self.refill.attempt, is_exclusive=True))
        if line.limits.has_rules:
            # Rules that stop every beam are seldom kept by a wider one.
            is_stuck = not self.findings.archive.fronts and line.rules.bundles.items.size > 0
            share = SHARES.first_repair if is_stuck else SHARES.repair
            if self._has_pairs and self.findings.archive.fronts and self.pairs.has_hope:
                share /= max(self._pair_share, 1)
            tactics.append(Tactic("repair", share, self.repair.attempt))
        return tactics


def is_impossible(instance: Instance, run: Run, stations: int | None = None) -> bool:
    """Whether a short search proves that there is no balance, of at most so many stations."""
    if plain_contradiction(instance):
        return True
    findings = Findings(build_line(instance), lower_bound(instance), stations or len(instance.tasks))
    search, budget = FewestStations(findings), Budget(run.interrupted, _WORK_TO_DECIDE)
    Dispatcher(findings.line, run).work(findings.line, budget, lambda: search.tactics(1))
    return findings.lower_bound > findings.target
