"""Result files that a spreadsheet has saved again, and saves that were killed."""

import csv
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import tyclv_support as ty
from tyclv_support.storage.tables import save_table

ENSEMBLE = Path(__file__).with_name("version_1") / "ensemble.csv"
ROWS = [
    {"beta": 1 / 70, "plot": "año", "met": True, "rate": None},
    {"beta": 0.0, "plot": "", "met": False, "rate": 2.0},
]


def resaved(source, target, delimiter=",", encoding="utf-8", decimal=".", before=(), after=(), title=False):
    def cell(text):
        return f"{float(text):.15G}".replace(".", decimal) if re.fullmatch(r"-?\d[\d.e+-]*", text) else text

    with source.open(encoding="utf-8", newline="") as file:
        rows = [[*before, *map(cell, row), *after] for row in csv.reader(file)]
    with target.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows([["My run"], []] * title + rows + [[""] * 7])
    return target


FORMS = [
    {},
    {"delimiter": ";", "decimal": ","},
    {"delimiter": "\t", "encoding": "utf-16"},
    {"encoding": "utf-16-le", "title": True},
    {"encoding": "utf-8-sig", "before": [""], "after": ["notes"]},
]


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_an_ensemble_loads_to_fifteen_digits(form, tmp_path):
    saved, loaded = ty.load_result(ENSEMBLE), ty.load_result(resaved(ENSEMBLE, tmp_path / "a.csv", **form))
    assert loaded.scenario == saved.scenario
    np.testing.assert_allclose(loaded.times, saved.times, rtol=1e-14)
    for name in saved.mean:
        np.testing.assert_allclose(loaded.bands[name], saved.bands[name], rtol=1e-14)
        np.testing.assert_allclose(loaded.final[name], saved.final[name], rtol=1e-14)


@pytest.fixture
def table(tmp_path):
    save_table(ROWS, tmp_path / "table.csv", ty.load_scenario("threshold"))
    return tmp_path / "table.csv"


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_a_table_loads_to_fifteen_digits(form, table):
    rows, scenario = ty.load_table(resaved(table, table.with_name("b.csv"), **form))
    added = {name: name for name in form.get("after", [])}
    assert rows == [row | {"beta": pytest.approx(row["beta"], rel=1e-14)} | added for row in ROWS]
    assert scenario.name == "threshold"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("ñ".encode(), "ñ".encode("cp1252"), "unknown code page"),
        (b"TRUE", b"WAHR", "line 2: 'WAHR' in the column met"),
        (b"2.0,", b'"2,000",', "line 3: '2,000' mixes commas and points"),
    ],
)
def test_what_cannot_be_read_back_is_refused_with_its_cause(old, new, cause, table):
    table.write_bytes(table.read_bytes().replace(old, new, 1))
    with pytest.raises(ty.InputError, match=cause):
        ty.load_table(table)


def test_a_killed_save_keeps_the_file_and_the_next_save_removes_its_scratch(table):
    before = table.read_bytes()
    program = (
        "import os, pathlib, sys\nfrom tyclv_support.files import replacing\n"
        "with replacing(pathlib.Path(sys.argv[1])) as scratch:\n    scratch.write_text('half'); os._exit(9)"
    )
    subprocess.run([sys.executable, "-c", program, table])
    (left,) = set(table.parent.iterdir()) - {table}
    assert table.read_bytes() == before and left.name.startswith("table.csv.") and left.suffix == ".partial"
    save_table(ROWS, table, ty.load_scenario("threshold"))
    assert list(table.parent.iterdir()) == [table]
