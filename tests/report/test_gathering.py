"""Selection and references, on a small notebook."""

from dataclasses import replace

import pytest

from tyclv_support.errors import InputError
from tyclv_support.report import outlines, pandoc, results
from tyclv_support.report.blocks import Block, split
from tyclv_support.report.latex import section_files
from tyclv_support.report.selection import OPENING, Take, gather, heading, notebooks_of
from tyclv_support.text import markdown_text

TEXT = r"""# Title

First, by (6) and (T1):

$$
x = 1, \tag{T1}
$$

where $f(1)$ is small.

## Theory

<a id="claim-companion.a"></a>
**Proposition 9.1 (a).** It holds.

*Proof.* See the figure and [Proposition 4.1](04_positivity.ipynb#claim-companion.vector_law). ∎

A remark on [Section 9](09_x.ipynb).
"""
NOTEBOOKS = {"09": list(split(TEXT, "09"))}


def openings(*arguments, **options):
    return [block.text[:7] for block in gather([Take("09", *arguments, **options)], NOTEBOOKS)]


def test_a_mark_takes_a_paragraph_a_proof_or_a_section():
    assert openings(OPENING) == openings("First, by") == ["First, ", "x = 1, ", "where $"]
    assert openings("companion.a") == ["**Propo", "*Proof."]
    assert openings("Theory", omit=("companion.a",), headings=False) == ["A remar"]


@pytest.mark.parametrize("take", [{"first": "Gone"}, {"last": "Gone"}, {"omit": ("Gone",)}])
def test_what_is_missing_is_named(take):
    with pytest.raises(InputError, match="notebook 09 has no “Gone”"):
        openings(**{"first": "Theory", **take})


def test_mentions_become_references(tmp_path):
    (file := tmp_path / "09_x.pdf").write_bytes(b"")
    figure = Block("figure", "09_x", "09", caption=f"For {markdown_text('50% & $a_b')}, -2 ± 1.", file=file)
    blocks = gather([heading(1, "Nine", "09"), Take("09", OPENING, "Theory"), figure], NOTEBOOKS)
    tex = " ".join(section_files(blocks)["section7.tex"].decode().split())
    assert r"by (6) and (\ref{tyclv:equation:T1})" in tex and r"\end{equation}" in tex
    assert r"\label{tyclv:equation:T1}" in tex
    assert r"See Figure~\ref{tyclv:figure:09_x} and Proposition 4.1 of~\cite{tyclv:companion}" in tex
    assert r"Section~\ref{tyclv:09}" in tex
    assert r"50\% \& {\$}a\_b, \ensuremath{-}2~\ensuremath{\pm}~1." in tex
    with pytest.raises(InputError, match="mention of a figure"):
        section_files([*blocks[:-1], replace(figure, notebook="10")])


def test_a_formula_that_cannot_be_typeset_is_an_error():
    with pytest.raises(InputError, match="nosuchmacro"):
        pandoc.converted(r"$\nosuchmacro x$", "typst")


def test_without_a_figure_folder_just_the_notebooks_with_figures_are_run(tmp_path):
    to_run = notebooks_of(outlines.ARTICLE) - set(results.committed(outlines.ARTICLE, tmp_path))
    assert {"01", "07b"} <= to_run and not {"06c", "08"} & to_run
