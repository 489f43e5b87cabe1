"""``tyclv verify``, the errata, and the examples of the manual."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tyclv_support.claims import errata_latex, recorded_ledger
from tyclv_support.cli import main
from tyclv_support.ledger.entries import Entry, differences
from tyclv_support.ledger.stating import listening

NOTEBOOK = """# %%
import sympy as sp
from tyclv_support.claims import check, claim
x = sp.Symbol("x", real=True)
print("noise")

# %% tags=["experiment"]
raise RuntimeError("experiments are not run")

# %%
claim("paper.eq1", "A square.", check(x**2, ">=", 0))
claim("paper.eq2", "A cube.", check(x**3, ">=", 0))
"""


def test_verify_fails_on_a_changed_verdict_and_not_on_a_false_claim(tmp_path, capsys):
    script, verify = tmp_path / "01_a.py", ["verify", "--folder", str(tmp_path)]
    script.write_text(NOTEBOOK)
    assert main([*verify, "--record", "--errata", str(tmp_path / "out")]) == 0
    assert "✘ fails      exact      paper.eq2  A cube." in capsys.readouterr().out
    assert "(01_a.ipynb#claim-paper.eq2)" in (tmp_path / "out/errata.md").read_text()
    assert main([*verify, "--json", "--strict", "01"]) == 0
    ledger = json.loads(capsys.readouterr().out)
    assert [(e["verdict"], e["notebook"]) for e in ledger] == [("holds", "01_a"), ("fails", "01_a")]
    script.write_text(NOTEBOOK.replace("x**3", "x**4"))
    assert main(verify) == 1
    assert "paper.eq2 (01_a): holds, but recorded as fails" in capsys.readouterr().err
    assert main([*verify, "99"]) == 2


def test_a_failing_cell_and_a_repeated_id_are_named_and_nothing_is_recorded(tmp_path, capsys):
    (tmp_path / "01_a.py").write_text(
        NOTEBOOK + '\n# %%\nclaim("paper.eq1", "Again.", check(x, "=", x))\n1 / 0\n'
    )
    assert main(["verify", "--folder", str(tmp_path), "--record"]) == 1
    errors = capsys.readouterr().err
    assert "01_a, cell 4, at `1 / 0`: ZeroDivisionError" in errors
    assert "paper.eq1 is claimed more than once" in errors
    assert recorded_ledger(tmp_path / "recorded") == []


def test_new_missing_and_stale_entries():
    old, reworded = (Entry("a.b", "holds", text, "Why.", "01") for text in ("Old.", "New."))
    assert differences([reworded], [old]) == []
    assert differences([reworded], [old], text=True) == ["a.b (01): the recorded statement is out of date"]
    assert differences([old], []) == ["a.b (01): holds, but not recorded"]
    assert differences([], [old]) == ["a.b (01): recorded, but no longer claimed"]


@pytest.fixture(scope="module")
def manual():
    """The claims that the manual's examples make, and the verdicts that its comments promise."""
    code = "\n".join(
        re.findall(r"```python\n(.*?)```", (Path(__file__).parents[2] / "docs/checker.md").read_text(), re.S)
    )
    entries = []
    with listening(entries.append):
        exec(code, {})
    return entries, re.findall(r"# verdict: (\w+)", code)


def test_the_manual_gets_the_verdicts_it_promises(manual):
    entries, promised = manual
    assert [e.verdict for e in entries if not e.reading_of] == promised


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_errata_compile(manual, tmp_path):
    awkward = r"Itô & Díaz: 5% of β_p ≤ σ², {#1} ~ R₀ < 1 \ ☃ *so* **very** `a_b` $θ ≥ \mathscr{L}V² 5%$"
    entries = [*manual[0], *recorded_ledger(), Entry("a.b", "fails", awkward, "- ✔ ∅ ✎", "01_a")]
    (tmp_path / "errata.tex").write_text(errata_latex(entries), encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "errata.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
