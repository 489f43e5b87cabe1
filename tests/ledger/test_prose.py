"""Claims written in Markdown, citations between notebooks, and findings."""

import json

import pytest
import sympy as sp

from tyclv_support import InputError
from tyclv_support.claims import all_of, check, claim, corrected, estimate, proved, unchecked
from tyclv_support.cli import main

OPENING = """# %%
import sympy as sp
from tyclv_support.claims import *
x = sp.Symbol("x", real=True)
"""
PAPER = (
    OPENING
    + """
# %% [markdown]
# <a id="claim-paper.thm1"></a>
# **Theorem 1.** Squares are
#
# $$x^2 \\ge 0.$$
#
# *Proof.* By [our lemma](#claim-companion.lemma). ∎
#
# A remark.

# %%
claim("paper.thm1", proved(cited("companion.lemma")))
claim("paper.eq1", "A cube.", {"odd: for any sign": check(x**3, ">=", 0), "literal": check(x, ">", x)})
claim("paper.eq2", "A sign.", check(-x**2, ">=", 0))
"""
)
THEORY = OPENING + '\n# %%\nclaim("companion.lemma", "A square.", check(x**2, ">=", 0))\n'
FINDINGS = """# %% [markdown]
# <!-- errata paper: A. Author, *A paper* -->
# Here $x$ is real.

# %% [markdown]
# <!-- finding paper.sign minor: paper.eq2 -->
# **A sign.** *Equation (2).* It is reversed. **Instead:** drop the minus.
#
# <!-- finding paper.cubes major: paper.eq1 -->
# ### 1. Cubes can be negative
#
# *Equation (1).*
#
# Take $x = -1$.
#
# **Instead:** assume
#
# $$x \\ge 0.$$

# %% [markdown]
# <!-- no erratum: paper.eq1.literal -->
"""


@pytest.fixture
def verify(tmp_path, capsys):
    def run(*flags, **notebooks):
        for name, text in ({"a": PAPER, "b": THEORY, "c": FINDINGS} | notebooks).items():
            (tmp_path / f"{name}.py").write_text(text, encoding="utf-8")
        status = main(["verify", "--folder", str(tmp_path), "--json", *flags])
        output = capsys.readouterr()
        return status, {row["id"]: row for row in json.loads(output.out)}, output.err

    return run


def test_the_ledger_takes_its_text_from_the_markdown_and_its_citations_from_the_same_run(verify):
    status, ledger, _ = verify("--record")
    theorem = ledger["paper.thm1"]
    assert (status, theorem["verdict"], theorem["basis"]) == (0, "holds", "argued")
    assert (theorem["label"], theorem["statement"]) == ("Theorem 1", "Squares are\n\n$$x^2 \\ge 0.$$")
    assert theorem["evidence"].startswith("*Proof.* By [our lemma](a.ipynb#claim-companion.lemma). ∎\n\nThe")
    assert ledger["paper.eq1.odd"]["reading"] == "for any sign"
    findings = [ledger[f"paper.{id}"]["finding"] for id in ("thm1", "eq1", "eq1.odd", "eq1.literal")]
    assert findings == [None, "paper.cubes", "paper.cubes", None]

    status, ledger, _ = verify(b=THEORY.replace("x**2", "x**3"))
    assert (status, ledger["paper.thm1"]["verdict"], ledger["paper.thm1"]["basis"]) == (
        1,
        "unchecked",
        "none",
    )


def test_findings_are_ranked_and_make_errata_that_stand_alone(verify, tmp_path):
    status, findings, _ = verify("--record", "--findings", "--errata", str(tmp_path))
    assert status == 0
    assert [(f["rank"], f["severity"]) for f in findings.values()] == [(1, "major"), (2, "minor")]
    assert findings["paper.cubes"] == {
        "id": "paper.cubes", "paper": "paper", "rank": 1, "severity": "major",
        "title": "Cubes can be negative", "where": "Equation (1)", "problem": "Take $x = -1$.",
        "fix": "Assume\n\n$$x \\ge 0.$$", "claims": ["paper.eq1", "paper.eq1.odd"],
    }  # fmt: skip
    for name in ("errata.md", "errata.tex"):
        text = (tmp_path / name).read_text(encoding="utf-8")
        assert all(words in text for words in ("no human referee", "Here $x$ is real.", "Drop the minus."))
        assert "paper.eq" not in text


@pytest.mark.parametrize(
    ("notebooks", "fault"),
    [
        (
            {"c": FINDINGS.replace("minor: paper.eq2", "minor: paper.thm1")},
            "eq2: fails, but under no finding",
        ),
        ({"b": THEORY.replace('check(x**2, ">=", 0)', 'proved("So.", cited("paper.thm1"))')}, "each other"),
        ({"a": PAPER.replace('claim("paper.thm1"', 'print("paper.thm1"')}, "written, but never checked"),
    ],
)
def test_faults_of_the_whole_ledger(verify, notebooks, fault):
    assert verify("--record")[0] == 0
    status, _, errors = verify(**notebooks)
    assert status == 1 and fault in errors


x = sp.Symbol("x", real=True)
TRUE, FALSE = check(x**2, ">=", 0), check(x, ">=", 0)
ARGUED, SIMULATED = proved("Clearly.", check(1, "=", 1)), estimate("rate", 1.0, 0.1, ">", 0)


@pytest.mark.parametrize(
    ("basis", "evidence"),
    [
        ("exact", all_of(TRUE, TRUE)),
        ("exact", corrected(FALSE, TRUE, "Square it.")),
        ("exact", all_of(FALSE, ARGUED)),
        ("argued", ARGUED),
        ("argued", all_of(TRUE, ARGUED)),
        ("argued", corrected(FALSE, ARGUED, "Square it.")),
        ("simulated", proved("So.", ARGUED, SIMULATED)),
        ("none", proved("So.", FALSE)),
        ("none", all_of(TRUE, unchecked("Cited."))),
    ],
)
def test_the_weakest_link_gives_the_basis(basis, evidence):
    assert evidence.basis == basis


def test_an_argument_must_be_written_somewhere():
    with pytest.raises(InputError, match="not written"):
        claim("paper.thm9", "A theorem.", proved(TRUE))
    with pytest.raises(InputError, match="needs Markdown"):
        claim("paper.thm9", TRUE)


def test_a_witness_shows_only_the_values_that_matter():
    y = sp.Symbol("y", real=True)
    evidence = check(x + y, "<=", y, on=[y > 0], witness={x: 3, y: 7})
    assert evidence.summary.startswith("Left minus right is $3$ at $x = 3$, so")
