"""The real documents, built from the committed notebooks and figures."""

import io
import re
import shutil
import subprocess

import pytest
from pypdf import PdfReader

from tyclv_support.claims import errata_latex, recorded_ledger
from tyclv_support.cli import main
from tyclv_support.ledger.findings import read_findings
from tyclv_support.ledger.prose import passages
from tyclv_support.report import building, outlines, results
from tyclv_support.report.selection import gather
from tyclv_support.sources import notebook_scripts

PDFS = ("report.pdf", "companion.pdf")
OUR_RESULT = r"(?:Proposition|Theorem) [\dA-C]\.\d+"
needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="no TeX is installed")


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            results, "draw_figures", lambda *a: pytest.fail(f"{a[3]} are stale: make baseline figures")
        )
        assert main(["report", "--out", str(folder)]) == 0
    return folder


@pytest.fixture(scope="module")
def pages(out):
    """Each page's text, with hyphenation undone."""
    texts = {n: [p.extract_text() for p in PdfReader(io.BytesIO((out / n).read_bytes())).pages] for n in PDFS}
    return {name: [" ".join(re.sub("\xad\n?", "", text).split()) for text in texts[name]] for name in PDFS}


def test_the_documents_keep_their_limits_and_their_notice(pages):
    assert len(pages["report.pdf"]) <= 8 and len(pages["companion.pdf"]) <= 30
    for first, *_ in pages.values():
        assert all(w in first for w in ("independent of the authors", "language models", "no human referee"))


def test_no_id_or_markup_shows(pages):
    stray = r"\b(?:tomato|companion|claim)[.-]\w+|\\\w+|[$`#]|\*\*|\.ipynb|\]\(\w+_"
    stray += r"|\bnotebook\b|this page|\(T\d\)"
    for name, texts in pages.items():
        body = " ".join(texts).rpartition("References")[0] if name == "companion.pdf" else " ".join(texts)
        assert len(body) > 5000 and re.findall(stray, body) == []
        assert re.findall(r"[a-z]_[a-z]", body) == []


def test_the_report_has_every_finding_and_five_on_page_one(pages):
    titles = [f.title for f in read_findings(notebook_scripts()).listed if f.paper == "tomato"]
    words = [title.partition("$")[0].strip().replace("'", "’") for title in titles]
    assert [w for w in words[:5] if w not in pages["report.pdf"][0]] == []
    assert [w for w in words if w not in " ".join(pages["report.pdf"][1:])] == []


def test_the_article_states_every_result_that_either_document_cites(pages):
    article = " ".join(pages["companion.pdf"])
    labels = [p.label.partition("$")[0].strip() for p in passages(notebook_scripts()).values()]
    stated = {m[0] for label in labels if (m := re.match(OUR_RESULT, label)) and label in article}
    cited = set(re.findall(rf"{OUR_RESULT}\b(?! of the online)", article + " ".join(pages["report.pdf"])))
    assert len(cited) > 20 and cited - stated == set()


def test_the_article_has_the_whole_proof_of_what_it_states():
    blocks = gather(outlines.ARTICLE, results.committed(outlines.ARTICLE))
    text = "".join("".join(block.text for block in blocks).split())
    written = passages(notebook_scripts())
    for address in (a for block in blocks if block.is_theorem for a in block.addresses):
        proof = "".join(written[address.removeprefix("claim-")].argument.replace("$$", "").split())
        assert proof and proof in text, address


def test_the_manuscripts_equations_cannot_be_taken_for_ours(pages):
    article = " ".join(pages["companion.pdf"])
    assert "(M6)" in article and re.findall(r"(?<=[a-z] )\(\d\d?\)", article) == []


def test_a_second_build_has_the_same_bytes(out):
    again = building.pdf_files(results.committed(outlines.ARTICLE))
    assert [name for name in PDFS if again[name] != (out / name).read_bytes()] == []


def test_section_7_is_whole_and_can_stand_in_the_manuscript(out):
    tex, bib = ((out / "section7" / f"section7.{suffix}").read_text("utf-8") for suffix in ("tex", "bib"))
    assert tex.isascii() and "manuscript" not in tex and "ipynb" not in tex
    assert set(re.findall(r"\\ref\{(.+?)\}", tex)) <= set(re.findall(r"\\label\{(.+?)\}", tex))
    assert set(re.findall(r"\\cite\{(.+?)\}", tex)) == set(re.findall(r"@\w+\{(.+?),", bib))
    assert (
        set(re.findall(r"tyclvfolder/(.+?)\}", tex)) == {p.name for p in out.glob("section7/*.pdf")} != set()
    )


def test_with_a_readers_scenario_no_fixed_text_speaks_of_ours():
    outline = outlines.numerical(own_scenario=True)
    fixed = [b.text for b in gather(outline, results.committed(outline)) if not (b.computed or b.caption)]
    ours = r"\*(?:field|threshold|endemic|subcritical|[a-z]+-[a-z]+)\*\s+scenario"
    ours += "|our scenarios|experiments? shows?"
    assert len(fixed) > 30 and re.findall(ours, " ".join(fixed)) == []


@needs_tex
def test_tex_compiles_section_7_and_the_errata(out):
    sources = {
        "paper": r"\documentclass{article}\usepackage{amsmath,amssymb,graphicx}"
        r"\begin{document}\input{section7/section7}\end{document}",
        "errata": errata_latex(recorded_ledger()),
    }
    for name, text in sources.items():
        (out / f"{name}.tex").write_text(text)
        command = ["pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", name]
        done = subprocess.run(command, cwd=out, capture_output=True, text=True, errors="replace")
        assert done.returncode == 0, done.stdout[-800:]


@pytest.mark.parametrize("name", ["report.pdf", "section7/section7.tex"])
def test_a_readers_own_file_is_kept(tmp_path, capsys, name):
    (tmp_path / "section7").mkdir()
    (tmp_path / name).write_text("mine")
    assert main(["report", "--out", str(tmp_path)]) == 2
    assert name in capsys.readouterr().err and (tmp_path / name).read_text() == "mine"


def test_another_models_scenario_is_refused(tmp_path, capsys):
    assert main(["report", "sis-extinction", "--out", str(tmp_path)]) == 2
    assert "tomato model" in capsys.readouterr().err and not list(tmp_path.iterdir())
