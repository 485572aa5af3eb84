"""The paper's studies, recognised among a user's by their runs and not by their names."""

from functools import cache
from typing import Any

from shadelab.config.layers import Layer
from shadelab.plan.studies import Plan, make_plan
from shadelab.report.manifests import make_manifests
from shadelab.store.manifest import Manifest

ABLATION = ["nl-shade-rsp", "midpoint", "restart", "resampling", "k-means"]
SIZES = [40, 100, 160, 200, 400, 600]
_CONFIG: dict[str, Any] = {
    "algorithms": {
        "nl-shade-rsp": {"optimizer": "shade"},
        "midpoint": {"extends": "nl-shade-rsp", "midpoint": True},
        "restart": {"extends": "midpoint", "restart": True},
        "resampling": {"extends": "restart", "bounds": "resample"},
        "k-means": {"extends": "resampling", "clusters": 2},
        **{str(size): {"extends": "k-means", "population": size} for size in SIZES},
        "des": {"optimizer": "des"},
        "cma-es": {"optimizer": "cma-es", "population": "4D", "sigma": 0.005, "restarts": "none", "active": False},
    },
    "studies": {
        "ablation": {"algorithms": ABLATION},
        "population": {"algorithms": SIZES, "dimensions": [20]},
        "baselines": {"algorithms": ["nl-shade-rsp", "des", "cma-es", "k-means"]},
    },
    "run": ["ablation", "population", "baselines"],
    "complexity": ["k-means", "resampling"],
}
# The numbers of the tables and figures that each study gives. Fig. 1 needs no runs.
TABLES = {"ablation": [1, 2, 3, 5, 6, 7, 8], "population": [4]}
COMPLEXITY_TABLE = 9
FIGURES = {"population": [2], "baselines": [3, 4]}


@cache
def paper_plan() -> Plan:
    return make_plan([Layer("the paper", _CONFIG)])


def find_studies(manifests: list[Manifest]) -> dict[str, Manifest]:
    """The paper's studies whose runs are all among those of `manifests`, in the styles that they have there."""
    found = {}
    for study in make_manifests(paper_plan()):
        styles = {
            address: dict(zip(manifest.algorithms, manifest.styles, strict=True))[name]
            for manifest in reversed(manifests)
            if manifest.runs >= study.runs
            for name, _, _, address in manifest.tasks
        }
        if all(address in styles for *_, address in study.tasks):
            by_name = {name: styles[address] for name, _, _, address in study.tasks}
            found[study.name] = study._replace(store=manifests[0].store, styles=list(by_name.values()))
    return found


def is_papers(study: Manifest) -> bool:
    """Whether it holds nothing but what the paper ran."""
    addresses = {entry.address for own in make_manifests(paper_plan()) for entry in own.tasks}
    return all(entry.address in addresses for entry in study.tasks) and not study.imports


def find_timings(addresses: list[str]) -> dict[str, str]:
    """The paper's name for each address that Table IX times, if they are all among `addresses`."""
    study = paper_plan().complexity
    names = {task.address: name for name, task in study.tasks()} if study else {}
    return names if names.keys() <= set(addresses) else {}


def numbers(studies: list[str], is_timed: bool) -> tuple[list[int], list[int]]:
    """The tables and the figures that these studies give. Timings alone are no reproduction."""
    if not studies:
        return [], []
    tables = [number for study in studies for number in TABLES.get(study, [])]
    figures = [number for study in studies for number in FIGURES.get(study, [])]
    if is_timed:
        tables.append(COMPLEXITY_TABLE)
    return sorted(tables), sorted([1, *figures])
