"""The files that a notebook saves."""

import csv
import json

import numpy as np
import pytest

import tyclv_support as ty
from tyclv_support.notebook import showing, start
from tyclv_support.plots import style


def draw(out, scenario):
    run = start("01_test", {"out": str(out)})
    figure, panel = style.subplots(width=2, height=1.5)
    panel.plot([0, 1], [1, 3])
    panel.set_title(style.plain(scenario.name))
    data = [{"name": scenario.name, "x": np.array([0, 1]), "y": np.array([1.0, 1 / 3])}, {"x": 2}]
    run.figure(figure, "line", caption="A line.", data=data, numbers={"slope": 2.0}, scenarios=scenario)
    run.parameter_table(scenario)
    return {path.name: path.read_bytes() for path in out.glob("[!.]*")}


def test_a_figure_has_the_same_bytes_every_time_and_a_name_stays_text(tmp_path, monkeypatch):
    scenario = ty.load_scenario("field").replace(name=r"=a$\x$&b")
    first = draw(tmp_path / "a", scenario)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    assert draw(tmp_path / "b", scenario) == first
    assert first["01_line.pdf"].startswith(b"%PDF") and first["01_line.png"].startswith(b"\x89PNG")
    assert list(csv.reader(first["01_line.csv"].decode().splitlines())) == [
        ["name", "x", "y"],
        [r"'=a$\x$&b", "0", "1"],
        [r"'=a$\x$&b", "1", "0.333333"],
        ["", "2", ""],
    ]
    (entry,) = json.loads(first["manifest.json"])["figures"]
    assert (entry["figure"], entry["notebook"], entry["caption"]) == ("01_line", "01_test", "A line.")
    assert entry["parameters"]["scenarios"][0]["mu"] == 300
    assert rb"\$\&b" in first["parameters.tex"]


@pytest.mark.parametrize(
    ("value", "format", "error", "text", "latex"),
    [
        (0.123456, None, None, "0.123", "0.123"),
        (12345, None, None, "12345", "12345"),
        (806.721, None, 0.638, "806.72 ± 0.64", r"806.72 \pm 0.64"),
        (1.234e-5, ".2g", None, "1.2e-05", r"1.2\times10^{-5}"),
        (0.25, ".0%", 0.01, "25% ± 1%", r"25\% \pm 1\%"),
    ],
)
def test_a_quoted_number_reads_the_same_in_latex(tmp_path, value, format, error, text, latex):
    assert start("01_test", {"out": tmp_path}).quote("x", value, format, error=error) == text
    assert rf"tyclv:01.x\endcsname{{\ensuremath{{{latex}}}}}" in (tmp_path / "numbers.tex").read_text()


def test_a_bar_does_not_end_a_table_cell():
    table = showing.markdown_table([{"$|x|$": "a|b", "met": np.True_, "value": -0.0}])
    assert table.splitlines()[::2] == [r"| $\vert{}x\vert{}$ | met | value |", r"| a\|b | yes | 0 |"]


@pytest.mark.parametrize("name", ["manifest.json", "numbers.tex", "errata.md"])
def test_a_users_file_is_never_replaced(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(ty.InputError, match=name):
        start("01_test", {"out": tmp_path}).export("errata.md", "ours")
    assert (tmp_path / name).read_text() == "mine"


def test_axis_labels_carry_units():
    model = ty.load_scenario("field").model
    assert (style.axis_label(model, "I_p"), style.time_label(model)) == ("$I_{p}$ (plants)", "time (days)")


def test_a_table_says_in_words_that_a_number_is_missing():
    assert "| variance | not available |" in showing.markdown_table({"variance": np.float64("nan")})
    assert showing.formatted(2.5, None, float("nan")) == "2.5 (no error bar)"
