"""The real notebooks' openings, and the files that must agree on versions."""

import re
import subprocess
import tomllib
from pathlib import Path

import pytest
import yaml

from tyclv_support.notebook.parameters import parameters_cell
from tyclv_support.pipeline.pairs import read_script
from tyclv_support.sources import model_of, notebook_scripts, number_of

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


@pytest.mark.parametrize("script", notebook_scripts(), ids=lambda script: script.stem)
def test_a_notebook_opens_with_its_models_parameters(script):
    first, second, *_ = (cell for cell in read_script(script).cells if cell.cell_type == "code")
    assert "parameters" in first.metadata.tags
    assert first.source == parameters_cell(model_of(script))
    assert f'run = start("{script.stem}", globals()' in second.source


def test_no_two_notebooks_share_a_number():
    numbers = [number_of(script.stem) for script in notebook_scripts()]
    assert numbers and len(set(numbers)) == len(numbers)


def test_the_conda_environment_has_the_same_pins():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert f"python{PROJECT['requires-python']}" in conda
    assert pip["pip"] == ["--constraint constraints.txt", *PROJECT["dependencies"]]


def test_the_constraints_hold_every_pin_and_nothing_but_pins():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]+)?", line) for line in lines)
    extras = [pin for pins in PROJECT["optional-dependencies"].values() for pin in pins]
    direct = {pin.split(";")[0].strip().lower() for pin in PROJECT["dependencies"] + extras}
    assert direct <= {line.split()[0] for line in lines}, "run `make lock`"


def test_setup_names_the_pythons_it_needs(tmp_path):
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    command = ["make", "setup", "PYTHON=false", "CONDA_PREFIX="]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode != 0 and "3.11, 3.12 or 3.13" in result.stderr
    assert not (tmp_path / ".venv").exists()
