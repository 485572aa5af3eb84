"""Run the paper from nothing with a cold compile cache, then its further studies, and renew results/reference."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import machine

from shadelab.config.yaml_file import read_yaml

RESULTS = machine.ROOT / "results"
OPTIMIZERS = ("shade", "des", "cma-es")
# What a reader opens. Everything else is a few minutes away, and would grow the history at each renewal.
KEPT = ("tables/table_*", "tables/claims.*", "figures/figure_*", "report.html")
CONFIGS = [machine.ROOT / "workflow" / "configs" / f"{name}.yaml" for name in ("settle", "tuning")]


def tally(folder):
    """Sums over the stored runs."""
    sums = Counter()
    for path in folder.glob("runs/*/*.json"):
        run = json.loads(path.read_text())
        sums.update({"runs": 1, "evaluations": run["evaluations_used"], "seconds": run["cpu_seconds"]})
        sums[run["optimizer"]] += run["outside"]
    return sums


def main():
    cores = os.cpu_count()
    fresh = RESULTS / "reference-run"
    if fresh.exists():
        sys.exit(f"{fresh} holds an earlier run; move or remove it first")
    commit = subprocess.check_output(["git", "describe", "--always"], cwd=machine.ROOT, text=True).strip()
    studies = ", ".join(name for path in CONFIGS for name in read_yaml(path)["run"])
    command = [sys.executable, "-m", "snakemake", "--cores", cores, "--quiet", "all", "--config", f"results={fresh}"]
    with tempfile.TemporaryDirectory() as cache:
        usage = machine.measure(command, SHADELAB_CACHE=cache)
        paper = tally(fresh)
        settings = [f"store={fresh / 'runs'}", f"run=[{studies}]", "complexity=[k-means, resampling]"]
        further_usage = machine.measure([*command, *settings, "--configfile", *CONFIGS], SHADELAB_CACHE=cache)
    everything = tally(fresh)
    further = everything - paper
    reference = RESULTS / "reference"
    for name in ("tables", "figures"):
        shutil.rmtree(reference / name, ignore_errors=True)
        (reference / name).mkdir()
    for pattern in KEPT:
        for path in fresh.glob(pattern):
            shutil.copy(path, reference / path.relative_to(fresh))
    facts = {
        "Command": f"`snakemake --cores {cores}`, through `make reference`",
        "Commit": commit,
        "Machine and versions": machine.describe(),
        "Runs": f"{paper['runs']:,}, with {paper['evaluations']:,} evaluations",
        "Wall time": f"{usage.wall:.0f} s, compiling included",
        "CPU time": f"{usage.cpu:.0f} s, of which {1 - paper['seconds'] / usage.cpu:.1%} is not optimization",
        "Then `settle` and `tuning`": (
            f"{further['runs']:,} more runs, with {further['evaluations']:,} evaluations, "
            f"in {further_usage.cpu:.0f} s of CPU time"
        ),
        "Points asked for outside the box": ", ".join(f"{name}: {everything[name]:,}" for name in OPTIMIZERS),
    }
    rows = "".join(f"| {key} | {value} |\n" for key, value in facts.items())
    pointer = "Selected results of the ready studies are in [studies/](studies/README.md)."
    Path(reference, "README.md").write_text(f"# One full run of the paper\n\n| | |\n|---|---|\n{rows}\n{pointer}\n")
    print(rows)


if __name__ == "__main__":
    main()
