"""The samples as the app opens them."""

from mmulb.model.instance import Instance
from mmulb.model.numbers import exact
from mmulb.saving.samples import SAMPLES, load_sample

FIRST_SAMPLE = "office-chair"


def sample_line(name: str) -> Instance:
    """A sample with a unit of time lists the pieces of one day, so its working time is known."""
    line = load_sample(name)
    if not line.time_unit:
        return line
    return line.replace(working_time=float(exact(line.cycle) * line.total_demand))


def sample_origin(name: str) -> str:
    return f"A sample with {SAMPLES[name].partition(': ')[2]}"
