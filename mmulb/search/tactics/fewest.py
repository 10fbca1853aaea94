"""The tactics for the fewest stations, and those among them that prove there are no fewer."""

import numpy as np

from mmulb.model.instance import Instance
from mmulb.runtime.run import Run
from mmulb.search.bounds import lower_bound
from mmulb.search.budget import ENDLESS, Budget
from mmulb.search.contradictions import plain_contradiction
from mmulb.search.dispatcher import Dispatcher, Tactic
from mmulb.search.findings import Findings
from mmulb.search.kernels.beam import TIGHTER_END, Aim, Beam
from mmulb.search.kernels.packed_line import BACK_ONLY, BOTH_SIDES, FRONT_ONLY
from mmulb.search.relaxation import strongest_weighing
from mmulb.search.tactics.repair import repair
from mmulb.search.tactics.station_beam import StationBeam, run_for_stations
from mmulb.search.translation import build_line
from mmulb.search.worker import Worker

_FIRST_PROOF_WORK = 100_000
_TRIES_BEFORE_PACKING = 6
_WORK_TO_DECIDE = 3_000_000


class FewestStations:
    def __init__(self, findings: Findings) -> None:
        self.findings, line = findings, findings.line
        # A U-line grows on both sides. A straight one grows from either end, unless rules name stations.
        has_one_way = line.limits.sides == BOTH_SIDES or line.rules.distance.any()
        self.ways = (int(line.limits.sides),) if has_one_way else (FRONT_ONLY, TIGHTER_END, BACK_ONLY)
        self.beams = [StationBeam(findings, way) for way in self.ways]
        self.proof_tries: dict[int, dict[int, int]] = {}  # by station count, then by way
        self.repairs = 0
        self.has_packed = False

    def tactics(self, share: float) -> list[Tactic]:
        if self.findings.is_count_settled:
            return []
        tactics = [
            Tactic(("beam", beam.way), 0.7 * share / len(self.ways), beam.attempt) for beam in self.beams
        ]
        if self._proof_tries(self._unproven()):
            tactics.append(Tactic("proof", 0.25 * share, self.try_proof, is_exclusive=True))
        if self.findings.line.limits.has_rules:
            tactics.append(Tactic("repair", 0.5 * share, self.try_repair))
        if not self.has_packed and sum(beam.tries for beam in self.beams) >= _TRIES_BEFORE_PACKING:
            tactics.append(Tactic("packing", 0.3 * share, self.solve_packing, is_exclusive=True))
        return tactics

    def build_greedily(self, worker: Worker) -> None:
        """The first balance. Without rules or a head count, this cannot fail."""
        self._search(worker, Aim.new(stations=self.findings.target, width=1, work=30), self.ways[0])

    def try_proof(self, worker: Worker) -> None:
        """Search every line of as many stations as the bound, if that takes little enough."""
        stations, pool = self._unproven(), len(worker.layers.scores)
        if not (tries := self._proof_tries(stations)):
            return
        way = min(tries, key=tries.__getitem__)
        most_work = _FIRST_PROOF_WORK * 4 ** tries[way]
        tries[way] += 1
        aim = Aim.new(
            stations=stations, width=min(most_work // 20, pool), work=most_work // 4, for_proof=True
        )
        self._search(worker, aim, way, most_work)
        if worker.layers.at.dropped and aim.width == pool:
            del tries[way]  # out of memory, which more work would not change

    def try_repair(self, worker: Worker) -> None:
        findings = self.findings
        self.repairs += 1
        if findings.archive.fronts or findings.enough_stations:
            # With allowed stations, a count may be impossible although a lower one is not.
            stations = findings.target - int(
                worker.random.random() < 0.2 and findings.target > findings.lower_bound
            )
        else:
            stations = min(findings.target, findings.lower_bound + int(worker.between(1, 1 + self.repairs)))
        repair(worker, findings.archive, max(stations, 1), 500 * findings.archive.tasks * self.repairs)

    def solve_packing(self, worker: Worker) -> None:
        findings, self.has_packed = self.findings, True
        times, capacity = findings.line.time, int(findings.line.limits.capacity)
        best = strongest_weighing(
            times, capacity, lambda work: worker.spend(work) and not findings.is_count_settled
        )
        findings.add_weighings([best] if best else [])

    def _unproven(self) -> int:
        """The count to rule out next. Without any balance, the question is whether there is one at all."""
        return self.findings.lower_bound if self.findings.archive.fronts else self.findings.target

    def _proof_tries(self, stations: int) -> dict[int, int]:
        return self.proof_tries.setdefault(stations, dict.fromkeys(self.ways, 0))

    def _search(self, worker: Worker, aim: Aim, way: int, most_work: int = ENDLESS) -> None:
        """A whole beam, long tasks first. To pass over nothing and find nothing is a proof."""
        findings, times, at = self.findings, self.findings.line.time, worker.loads.at
        beam = Beam(aim, times.astype(float), np.full(aim.stations, way))
        order = np.argsort(times, kind="stable")
        if not run_for_stations(worker, findings, beam, order, most_work=most_work):
            return
        if paths := worker.beam_paths():
            worker.offer(worker.to_found(paths[0], beam.sides), findings.archive)
        elif not (worker.layers.at.dropped or at.cut):
            findings.raise_bound(int(aim.stations) + 1)


def is_impossible(instance: Instance, run: Run, stations: int | None = None) -> bool:
    """Whether a short search proves that there is no balance, of at most so many stations."""
    if plain_contradiction(instance):
        return True
    findings = Findings(build_line(instance), lower_bound(instance), stations or len(instance.tasks))
    search, budget = FewestStations(findings), Budget(run.interrupted, _WORK_TO_DECIDE)
    Dispatcher(findings.line, run).work(findings.line, budget, lambda: search.tactics(1))
    return findings.lower_bound > findings.target
