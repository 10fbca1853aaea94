"""The work of a line, totalled by its tasks' categories."""

from mmulb.model.instance import Instance


def category_times(instance: Instance) -> dict[str, float]:
    """The mean time in each category, the largest first. Tasks without one are left out."""
    times: dict[str, float] = {}
    for task in instance.tasks:
        if task.category:
            times[task.category] = times.get(task.category, 0) + instance.mean_times[task.id]
    return dict(sorted(times.items(), key=lambda item: -item[1]))
