"""Verdicts built from other evidence, and how a claim is shown."""

import sys

import pytest
import sympy as sp
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from tyclv_support import InputError
from tyclv_support.claims import (
    all_of,
    check,
    claim,
    corrected,
    empty,
    estimate,
    example,
    proved,
    refuted,
    unchecked,
    vacuous,
)  # fmt: skip
from tyclv_support.ledger.stating import listening

x = sp.Symbol("x", real=True)
TRUE, FALSE, OPEN = check(x**2, ">=", 0), check(x, ">=", 0), unchecked("Cited.")
MET, UNMET = example(x > 0), example(x > 0, at={x: -1})
SIMULATED = estimate("rate", 1.0, 0.1, ">", 0)


@pytest.mark.parametrize(
    ("verdict", "evidence"),
    [
        ("holds", corrected(TRUE, FALSE, "None.")),
        ("misprint", corrected(FALSE, TRUE, "A square is missing.")),
        ("fails", corrected(FALSE, OPEN, "A square is missing.")),
        ("unchecked", corrected(OPEN, TRUE, "A square is missing.")),
        ("holds", all_of(TRUE, MET)),
        ("fails", all_of(TRUE, OPEN, FALSE)),
        ("supported", all_of(TRUE, SIMULATED)),
        ("holds", proved("So.", TRUE, theorem="Itô's formula")),
        ("supported", proved("So.", TRUE, SIMULATED, theorem="Itô's formula")),
        ("unchecked", proved("So.", TRUE, FALSE, theorem="Itô's formula")),
        ("unchecked", proved("So.", check(x, ">", 0, on=[x > 1, x < 0]), theorem="Itô's formula")),
        ("fails", refuted("So.", MET, TRUE)),
        ("unchecked", refuted("So.", UNMET, TRUE)),
        ("unchecked", refuted("So.", MET, OPEN)),
        ("vacuous", vacuous("So.", empty([x > 1, x < 0]))),
        ("unchecked", vacuous("So.", empty(x > 1))),
        ("unchecked", estimate("rate", 0.32, 0.1, ">", 0)),  # the 99.9% normal quantile is 3.29
        ("supported", estimate("rate", 0.34, 0.1, ">", 0)),
        ("supported", estimate("rate", 0.32, 0.1, "=", 0)),
        ("fails", estimate("rate", 1.0, 0.1, "=", 0, at=MET)),
        ("fails", estimate("rate", 1.0, 0.1, "<", 0, at=MET)),
        ("unchecked", estimate("rate", 1.0, 0.1, "<", 0, at=UNMET)),
        ("unchecked", estimate("rate", 1.0, 0.1, "<", 0)),
    ],
)
def test_verdicts_follow_from_premises(verdict, evidence):
    assert evidence.verdict == verdict


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: claim("tomato.eq1", "Typed.", "holds"),
        lambda: claim("eq1", "No prefix.", TRUE),
        lambda: claim("tomato.eq1", "Not raw: $\beta$.", TRUE),
        lambda: proved("No premise.", theorem="Itô's formula"),
        lambda: refuted("No example.", TRUE, TRUE),
        lambda: estimate("rate", float("nan"), 0.1, ">", 0),
    ],
)
def test_bad_input(attempt):
    with pytest.raises(InputError):
        attempt()


def test_readings_are_entries_and_the_first_gives_the_plain_id():
    entries = []
    with listening(entries.append):
        claim("tomato.eq10", "A bound.", {"scaled": TRUE, "printed": FALSE})
    assert [(e.id, e.verdict) for e in entries] == [
        ("tomato.eq10", "holds"), ("tomato.eq10.scaled", "holds"), ("tomato.eq10.printed", "fails"),
    ]  # fmt: skip


def test_a_cell_shows_each_claim_once_and_can_be_run_again(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # the shell replaces it
    shell = InteractiveShell.instance()
    try:
        shell.user_ns.update(claim=claim, TRUE=TRUE, FALSE=FALSE)
        for _ in range(2):
            with capture_output() as captured:
                shell.run_cell('claim("a.b", "One.", TRUE)\nclaim("a.c", "Two.", FALSE)')
            bundles = [output.data for output in captured.outputs]
            assert [bundle["text/plain"] for bundle in bundles] == [
                "✔ holds (exact): a.b",
                "",
                "✘ fails (exact): a.c",
                "",
            ]
            assert (
                '<a id="claim-a.c"></a><b class="badge" style="background-color:'
                in bundles[2]["text/markdown"]
            )
            assert ">claim-a.c</h6>" in bundles[3]["text/x-markdown"]
    finally:
        InteractiveShell.clear_instance()
