"""Run the paper from nothing with a cold compile cache, then its further studies, and renew results/reference.

The further studies take hours, so their runs stay in results/reference-run, and a second call goes on from there.
"""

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
WORK = RESULTS / "reference-run"
OPTIMIZERS = ("shade", "des", "cma-es")
# What a reader opens. Everything else would grow the history at each renewal.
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


def snakemake(results):
    options = ["--cores", os.cpu_count(), "--quiet", "all", "--config", f"results={results}"]
    return [sys.executable, "-m", "snakemake", *options]


def time_the_paper():
    with tempfile.TemporaryDirectory(dir=RESULTS) as folder:
        fresh = Path(folder, "results")
        usage = machine.measure(snakemake(fresh), SHADELAB_CACHE=f"{folder}/cache")
        shutil.copytree(fresh / "runs", WORK / "runs", dirs_exist_ok=True)
        return usage, tally(fresh)


def run_further_studies():
    (WORK / "complexity.json").unlink(missing_ok=True)  # so that Table IX is this machine's too
    studies = ", ".join(name for path in CONFIGS for name in read_yaml(path)["run"])
    settings = [f"store={WORK / 'runs'}", f"run=[{studies}]", "complexity=[k-means, resampling]"]
    machine.measure([*snakemake(WORK), *settings, "--configfile", *CONFIGS])


def main():
    commit = subprocess.check_output(["git", "describe", "--always"], cwd=machine.ROOT, text=True).strip()
    usage, paper = time_the_paper()
    run_further_studies()
    everything = tally(WORK)
    further = everything - paper
    reference = RESULTS / "reference"
    for name in ("tables", "figures"):
        shutil.rmtree(reference / name, ignore_errors=True)
        (reference / name).mkdir()
    for pattern in KEPT:
        for path in WORK.glob(pattern):
            shutil.copy(path, reference / path.relative_to(WORK))
    facts = {
        "Command": f"`snakemake --cores {os.cpu_count()}`, through `make reference`",
        "Commit": commit,
        "Machine and versions": machine.describe(),
        "Runs": f"{paper['runs']:,}, with {paper['evaluations']:,} evaluations",
        "Wall time": f"{usage.wall:.0f} s, compiling included",
        "CPU time": f"{usage.cpu:.0f} s, of which {1 - paper['seconds'] / usage.cpu:.1%} is not optimization",
        "Then `settle` and `tuning`": (
            f"{further['runs']:,} more runs, with {further['evaluations']:,} evaluations, "
            f"in {further['seconds']:.0f} s of optimization"
        ),
        "Points asked for outside the box": ", ".join(f"{name}: {everything[name]:,}" for name in OPTIMIZERS),
    }
    rows = "".join(f"| {key} | {value} |\n" for key, value in facts.items())
    pointer = "Selected results of the ready studies are in [studies/](studies/README.md)."
    Path(reference, "README.md").write_text(f"# One full run of the paper\n\n| | |\n|---|---|\n{rows}\n{pointer}\n")
    print(rows)


if __name__ == "__main__":
    main()
