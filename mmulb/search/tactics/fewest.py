"""The tactics for the fewest stations, and those among them that prove there are no fewer."""

import numpy as np

from mmulb.model.instance import Instance
from mmulb.runtime.run import Run
from mmulb.search.bounds import lower_bound
from mmulb.search.budget import ENDLESS, Budget
from mmulb.search.contradictions import plain_contradiction
from mmulb.search.dispatcher import Dispatcher, Tactic
from mmulb.search.findings import Findings
from mmulb.search.kernels.beam import NO_DOMINANCE, TIGHTER_END, Beam, BeamSettings
from mmulb.search.kernels.packed_line import BACK_ONLY, BOTH_SIDES, FRONT_ONLY, PackedBalance
from mmulb.search.relaxation import stronger_weighings
from mmulb.search.tactics.pairs import PairSearch
from mmulb.search.tactics.refill import Refill
from mmulb.search.tactics.repair import repair
from mmulb.search.tactics.station_beam import StationBeam, run_for_stations
from mmulb.search.translation import build_line
from mmulb.search.worker import Worker

_FIRST_PROOF_WORK = 100_000
_TRIES_BEFORE_PACKING = 3
_PACKING_WORK = 100_000
_WORTH_PACKING = 1.001
_WORK_TO_DECIDE = 3_000_000


class FewestStations:
    def __init__(self, findings: Findings) -> None:
        self.findings, line = findings, findings.line
        # A U-line grows on both sides. A straight one grows from either end, unless rules name stations.
        has_one_way = line.limits.sides == BOTH_SIDES or line.rules.distance.any()
        self.directions = (int(line.limits.sides),) if has_one_way else (FRONT_ONLY, TIGHTER_END, BACK_ONLY)
        self.beams = [StationBeam(findings, direction) for direction in self.directions]
        self.proof_tries: dict[int, dict[int, int]] = {}  # by station count, then by way
        self.pairs = PairSearch(findings)
        self.refill: Refill | None = None
        self.repairs = 0
        self.misses: dict[int, float] = {}  # for each station count, how near a repair has come
        self.packing, self.has_packed = stronger_weighings(line.time, int(line.limits.capacity)), False

    def tactics(self, share: float, *, proving: bool = True) -> list[Tactic]:
        if self.findings.is_count_settled:
            return []
        findings = self.findings
        favour = {beam: 1 + findings.wins["way", beam.direction] for beam in self.beams}
        each = 0.7 * share / sum(favour.values())
        tactics = [Tactic(("beam", beam.direction), each * favour[beam], beam.attempt) for beam in self.beams]
        has_pairs = findings.archive.tasks < 3 * findings.lower_bound
        # Its prices are too coarse for the last idle moments, which decide on a short line.
        for_pairs = min((findings.lower_bound / 100) ** 2, 6)
        if has_pairs and self.has_packed and findings.archive.fronts:
            tactics.append(Tactic("pairs", share * for_pairs, self.pairs.attempt))
        if self.refill is not None:
            tactics.append(Tactic("shave", 0.4 * share, self.refill.attempt, is_exclusive=True))
        if proving and self._proof_tries(self._unproven()):
            tactics.append(Tactic("proof", 0.25 * share, self.try_proof, is_exclusive=True))
        if self.findings.line.limits.has_rules:
            # Rules that stop every beam are seldom kept by a wider one.
            is_stuck = not self.findings.archive.fronts and self.findings.line.rules.bundles.items.size > 0
            tactics.append(Tactic("repair", (6 if is_stuck else 1) * share, self.try_repair))
        is_due = sum(beam.tries for beam in self.beams) >= _TRIES_BEFORE_PACKING
        if is_due and not self.has_packed and (proving or has_pairs):
            # With about two tasks to a station its weights guide the beams, and are wanted early.
            tactics.append(
                Tactic(
                    "packing",
                    (max(1, for_pairs) if has_pairs else 0.1) * share,
                    self.solve_packing,
                    is_exclusive=True,
                )
            )
        return tactics

    def start_near(self, balance: PackedBalance) -> None:
        """Also work from this balance, which has few enough stations, but needs a longer cycle time."""
        if not self.findings.line.limits.has_rules and balance.stations == self.findings.target:
            self.refill = Refill(self.findings, balance)

    def build_greedily(self, worker: Worker) -> None:
        """The first balance. Without rules or a head count, this cannot fail."""
        self._search(
            worker, BeamSettings.new(stations=self.findings.target, width=1, work=30), self.directions[0]
        )

    def try_proof(self, worker: Worker) -> None:
        """Search every line of as many stations as the bound, if that takes little enough."""
        stations, pool = self._unproven(), len(worker.layers.scores)
        if not (tries := self._proof_tries(stations)):
            return
        direction = min(tries, key=tries.__getitem__)
        most_work = _FIRST_PROOF_WORK * 4 ** tries[direction]
        tries[direction] += 1
        settings = BeamSettings.new(
            stations=stations, width=min(most_work // 20, pool), work=most_work // 4, for_proof=True
        )
        self._search(worker, settings, direction, most_work)
        if worker.layers.state.dropped and settings.width == pool:
            del tries[direction]  # out of memory, which more work would not change

    def try_repair(self, worker: Worker) -> None:
        findings = self.findings
        self.repairs += 1
        if findings.archive.fronts or findings.enough_stations:
            # With allowed stations, a count may be impossible although a lower one is not.
            stations = findings.target - int(
                worker.random.random() < 0.2 and findings.target > findings.lower_bound
            )
        else:
            stations = min(findings.target, self._likely_count(worker))
        work = findings.archive.tasks * min(400 << self.repairs, 8_000 + 500 * self.repairs)
        missed = repair(worker, findings.archive, max(stations, 1), work)
        self.misses = {**self.misses, stations: min(missed, self.misses.get(stations, missed))}

    def _likely_count(self, worker: Worker) -> int:
        """Too many stations can be as hopeless as too few, so stay near the count that came closest."""
        bound, misses, chance = self.findings.lower_bound, self.misses, worker.random.random()
        if self.repairs % 4 == 2:
            return bound + round(chance * (bound / 3 + self.repairs / 2))
        closest = min(misses, key=misses.__getitem__, default=bound)
        return bound if self.repairs % 4 == 1 else max(bound, closest + (chance > 0.8) - (chance < 0.2))

    def solve_packing(self, worker: Worker) -> None:
        """Go on with the bin-packing relaxation, for as long as it may see more than the total time does."""
        findings, until = self.findings, worker.work + _PACKING_WORK
        by_time = findings.line.time.sum() / max(int(findings.line.limits.capacity), 1)
        best, is_open = [], False
        for step in self.packing:
            best = [step.best]
            if step.ceiling <= findings.lower_bound and step.ceiling < by_time * _WORTH_PACKING:
                break
            if is_open := not worker.spend(step.work) or worker.work >= until:
                break
        self.has_packed = not is_open
        findings.add_weighings(best)

    def _unproven(self) -> int:
        """The count to rule out next. Without any balance, the question is whether there is one at all."""
        return self.findings.lower_bound if self.findings.archive.fronts else self.findings.target

    def _proof_tries(self, stations: int) -> dict[int, int]:
        return self.proof_tries.setdefault(stations, dict.fromkeys(self.directions, 0))

    def _search(
        self, worker: Worker, settings: BeamSettings, direction: int, most_work: int = ENDLESS
    ) -> None:
        """A whole beam, long tasks first. To pass over nothing and find nothing is a proof."""
        findings, times, at = self.findings, self.findings.line.time, worker.loads.cursor
        dominance = findings.priorities.dominance if settings.for_proof else NO_DOMINANCE
        beam = Beam(settings, times.astype(float), np.full(settings.stations, direction), dominance)
        order = np.argsort(times, kind="stable")
        if not run_for_stations(worker, findings, beam, order, most_work=most_work):
            return
        if paths := worker.beam_paths(1):
            worker.offer(worker.pack_path(paths[0], beam.sides), findings.archive)
        elif not (worker.layers.state.dropped or at.cut):
            findings.raise_bound(int(settings.stations) + 1)


def is_impossible(instance: Instance, run: Run, stations: int | None = None) -> bool:
    """Whether a short search proves that there is no balance, of at most so many stations."""
    if plain_contradiction(instance):
        return True
    findings = Findings(build_line(instance), lower_bound(instance), stations or len(instance.tasks))
    search, budget = FewestStations(findings), Budget(run.interrupted, _WORK_TO_DECIDE)
    Dispatcher(findings.line, run).work(findings.line, budget, lambda: search.tactics(1))
    return findings.lower_bound > findings.target
