"""The beam for fronts, where its limit on the groups of a load is too strict."""

import numpy as np
import pytest

from mmulb.runtime.run import Run
from mmulb.search.driver import Search
from mmulb.search.kernels import loads, unassigned
from mmulb.search.kernels.beam import Beam, BeamSettings
from mmulb.search.translation import to_balance
from tests.lines import line


@pytest.mark.parametrize(("retries", "ends"), [(0, False), (1, False), (2, True)])
def test_a_station_that_stays_empty_is_tried_again_with_a_group_more(retries, ends):
    unlinked = line([4] * 9, [], 12)  # every station needs three groups
    search = Search(Run(instance=unlinked))
    worker = search.dispatcher.lead(packed := search.findings.line)
    settings = BeamSettings.new(
        stations=3, cap=packed.limits.capacity, width=2, work=1_000, for_front=True, retries=retries
    )
    worker.loads.rest.weights[:] = search.findings.weights
    unassigned.restart(packed, worker.loads.rest, np.arange(9), unassigned.FREE)
    loads.reset(worker.loads, most_groups=1)
    assert worker.run_beam(Beam(settings, np.zeros(0), np.full(3, packed.limits.sides)))
    balances = [to_balance(unlinked, worker.pack_path(path)) for path in worker.beam_paths(1)]
    assert [balance.feasible for balance in balances] == [True] * ends
