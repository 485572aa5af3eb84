"""A run's address follows its numbers, and not the text of our source."""

import json
import os
import shutil

import golden
import pandas as pd
import pytest
from helpers import DATA, ROOT, shadelab, snakemake
from pydantic import TypeAdapter, ValidationError
from test_workflow import edit, planned, stored

from shadelab.config.schema import CustomProblem
from shadelab.harness import first_release, versions
from shadelab.optimizers.catalog import CATALOG
from shadelab.optimizers.registry import OPTIMIZERS
from shadelab.problems.catalog import SUITES
from shadelab.store.staleness import why_stale
from shadelab.template import digest, project_files, released_digests

OLD = DATA / "first-release"


@pytest.fixture
def project(tmp_path):
    return shutil.copytree(OLD, tmp_path / "project")


@pytest.mark.parametrize("name", golden.cases())
def test_the_golden_runs_keep_their_addresses_and_numbers(name):
    seen, expected = golden.observe(golden.cases()[name]), golden.recorded()[name]
    assert seen["code"] == expected["code"], "run `make seal`"
    assert golden.differences(seen, expected) == []


def test_every_optimizer_and_suite_has_golden_runs():
    tasks = [tasks[0] for tasks in golden.cases().values()]
    assert {task.optimizer for task in tasks} == set(OPTIMIZERS) == set(CATALOG)
    assert {task.suite for task in tasks} == {*SUITES, "custom"}


def test_the_source_and_the_project_files_are_sealed():
    assert json.loads(versions.SEAL.read_text()) == versions.source_fingerprints(), "run `make seal`"
    for name, content in project_files().items():
        assert digest(content) in released_digests().get(name, []), "run `make seal`"


def test_a_later_key_counts_only_when_it_is_on():
    task = golden.cases()["short/shadelab-best"][0]

    def with_key(value):
        stages = [stage | {"later": value} for stage in task.settings["stages"]]
        return [
            task._replace(settings=task.settings | {"later": value}).address,
            task._replace(settings=task.settings | {"stages": stages}).address,
            task._replace(problem={"later": value}).address,
        ]

    for off in (False, 0, None, [], {}):
        assert with_key(off) == [task.address] * 3
    assert len({task.address, *with_key(True), *with_key(2)}) == 7


def test_no_later_key_has_two_ways_of_being_off():
    """They would share an address, though they might mean different things."""
    models = [(model, first_release.SETTINGS.get(name, ())) for name, model in OPTIMIZERS.items()]
    for model, first_keys in [*models, (CustomProblem, first_release.PROBLEM_KEYS)]:
        for key in model.model_fields.keys() - first_keys:
            adapter, meanings = TypeAdapter(model.model_fields[key].rebuild_annotation()), set()
            for off in (False, 0, None, "", [], {}):
                try:
                    meanings.add(repr(adapter.validate_python(off)))
                except ValidationError:
                    continue
            assert len(meanings) <= 1, key


def test_a_project_of_the_first_release_computes_nothing_again(project):
    before = stored(project)
    assert "optimize" not in planned(project)
    for receipt in project.glob("results/runs/*/*.done"):
        receipt.unlink()  # so that the old rules' jobs run too, and find their runs stored
    snakemake(project, "--forceall")
    assert stored(project) == before
    for table in OLD.glob("results/tables/*"):
        then, now = (pd.read_csv(path, dtype=str) for path in (table, project / "results/tables" / table.name))
        pd.testing.assert_frame_equal(now.iloc[:, : len(then.columns)], then)  # runs without an optimum have more

    shadelab("init", project, "--update")
    assert "shadelab.experiment" not in (project / "Snakefile").read_text()
    assert not {"optimize", "compile"} & planned(project).keys()
    assert "being computed again" in snakemake(project, "--config", "studies={sim: {runs: 4}}", check=False)


@pytest.mark.parametrize("edited", ["Snakefile", "workflow/rules/optimize.smk", "workflow/rules/gather.smk"])
def test_an_edited_old_file_works_beside_renewed_ones(project, edited):
    (project / edited).write_text((project / edited).read_text() + "# mine\n")
    assert f"kept your {project / edited}" in shadelab("init", project, "--update").stdout
    counts = planned(project, "--config", "complexity=[des]")
    assert counts["report"] == counts["complexity"] == 1
    assert "optimize" not in counts


def test_runs_whose_numbers_changed_on_purpose_stay_and_say_why(project):
    before, reason = stored(project), "3 stored runs of cma are stale, because shadelab's own CMA-ES has replaced"
    edit(project / "config.yaml", "run: [cec, sim]", "run: [changed]\ncomplexity: [des]")
    status = shadelab("status", cwd=project).stdout
    assert [line.split()[1:] for line in status.splitlines()[1:3]] == [["mid", "3", "0", "0"], ["cma", "0", "0", "3"]]
    assert reason in status
    assert reason in snakemake(project)
    assert before.items() < stored(project).items()
    assert len(stored(project)) == len(before) + 3
    assert reason not in snakemake(project)


def test_an_edited_checkout_never_passes_off_released_runs(project, tmp_path):
    shutil.copytree(ROOT / "src", tmp_path / "src")
    edit(tmp_path / "src/shadelab/optimizers/des/engine.py", "parents + 2.0", "parents + 3.0")
    status = shadelab("status", cwd=project, env=os.environ | {"PYTHONPATH": str(tmp_path / "src")}).stdout
    assert "3 stored runs of des are stale, because the source of this shadelab has been edited" in status
    assert status.splitlines()[1].split() == ["cec", "mid", "3", "0", "0"]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"code": "minionpy-cec2022-v9.1.1"}, "a later release"),
        ({"code": "edited-0123456789abcdef"}, "an edited copy"),
        ({"settings": {"library": "minionpy 0.1"}}, "made with minionpy 0.1, and minionpy 1.9.1 is installed"),
    ],
)
def test_each_kind_of_staleness_has_its_reason(change, reason):
    task = golden.cases()["rivals/jso"][0]
    assert reason in why_stale(task._replace(**change), task)
