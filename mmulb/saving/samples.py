"""The lines that come with mmulb."""

import json
from pathlib import Path

from mmulb.errors import InputError
from mmulb.model.instance import Instance
from mmulb.saving.documents import instance_from_document

# Each sample's file name without its suffix, and how a list of samples describes it.
SAMPLES = {
    "paper-example": "The paper's example: 11 tasks",
    "office-chair": "Office chair: 19 tasks, 3 models",
    "machining-cell": "Machining cell: 12 tasks on fixed benches, with machines",
    "espresso-machine": "Espresso machine: 28 tasks, with rules and today's stations",
    "sewing-cell": "Sewing cell: 26 tasks, with machines, shared operations and their rules",
    "bicycle": "Bicycle: 61 tasks, 4 models",
    "washing-machine": "Washing machine: 111 tasks, 5 models",
}


def sample_folder() -> Path:
    """Inside an installed package, or else at the top of the checkout."""
    package = Path(__file__).parents[1]
    installed = package / "_app" / "sample_instances"
    return installed if installed.is_dir() else package.parent / "sample_instances"


def load_sample(name: str) -> Instance:
    if name not in SAMPLES:
        raise InputError(f"There is no sample {name!r}. Choose from {', '.join(SAMPLES)}.")
    return instance_from_document(json.loads((sample_folder() / f"{name}.json").read_bytes()))
