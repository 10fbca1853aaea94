"""The peers solve the same problem as mmulb, so that the benchmark is fair to them."""

import pytest

from mmulb import generate, solve
from mmulb.runtime.run import Run
from tests.lines import jackson, line

cp_model = pytest.importorskip("ortools.sat.python.cp_model")
models = pytest.importorskip("benchmarks.peer_cpsat_models")
peer_didp = pytest.importorskip("benchmarks.peer_didp")
peer_pymoo = pytest.importorskip("benchmarks.peer_pymoo")

EXACT_FRONT = [(5, 6, 1.0954), (5, 8, 0.8944)]


def rounded(balance):
    assert balance.feasible
    return (*balance.point[:2], round(balance.smoothness, 4))


def optimum(problem, *, as_hinted=False):
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.fix_variables_to_their_hinted_value = as_hinted
    assert solver.solve(problem.model) == cp_model.OPTIMAL
    return problem.read(solver.value)


@pytest.mark.parametrize(("layout", "stations"), [("u", 2), ("straight", 3)])
def test_cp_sat_finds_the_fewest_stations(layout, stations):
    chain = line([5, 10, 5], [(1, 2), (2, 3)], 10, layout=layout)
    assert rounded(optimum(models.StationsModel(chain, 3, 1)))[0] == stations


def test_cp_sat_finds_the_exact_front():
    problem = models.FrontModel(jackson(), 5)
    problem.model.minimize(problem.roughness * 100 + problem.groups)
    found = []
    for most in (7, 11):
        problem.limit_groups(most)
        found.append(rounded(optimum(problem)))
    assert found == EXACT_FRONT


def test_hints_are_complete_and_feasible():
    for balance in solve(jackson(), algorithm="nsga2", iterations=3).balances:
        count = len(balance.stations)
        for problem in (models.FrontModel(jackson(), count), models.StationsModel(jackson(), count, 4)):
            problem.hint(balance)
            assert len(problem.model.proto.solution_hint.vars) == len(problem.model.proto.variables)
            assert optimum(problem, as_hinted=True) == balance


def test_pymoo_finds_the_exact_front():
    run = Run(instance=jackson())
    run.interrupted = lambda: len(run.history) == 20
    assert sorted(map(rounded, peer_pymoo.search(run))) == EXACT_FRONT


@pytest.mark.parametrize("layout", ["u", "straight"])
def test_didp_finds_the_proven_fewest_stations(layout):
    thirds = line([2, 4, 3, 3, 2, 2, 2, 6], [(1, 8), (8, 2)], 6)
    for instance in (jackson(7), thirds, generate(14, seed=5)):
        ours = solve(instance.replace(layout=layout), stations_only=True)
        (theirs,) = peer_didp.search(Run(instance=ours.instance, threads=2))
        assert (rounded(theirs)[0], ours.stations_proven) == (ours.fewest_stations, True)
