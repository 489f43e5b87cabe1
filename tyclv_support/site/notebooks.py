"""An executed notebook, made ready for a page that has no kernel and no network."""

import base64
import io
import re
from html import escape
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from PIL import Image

from ..errors import InputError
from ..explorer.controls import PLACEHOLDER
from ..ledger.markup import MATHS
from ..ledger.prose import ANCHOR
from ..ledger.verdict_line import LINK_TARGETS
from ..pipeline.pairs import starts_folded
from .explorer_page import explorer_html

#: best first; a widget is not among them, since its page would fetch scripts
SHOWN = ("text/markdown", "text/latex", "image/png", "image/svg+xml", "text/html", "text/plain")
_TOOLS = (
    '<p class="page-tools"><label><input type="checkbox" id="all-code"> Show all code</label> '
    '<a href="{name}" download>Download this notebook</a></p>'
)


def figure_anchor(stem: str) -> str:
    return f"figure-{stem}"


def stage_notebook(path: Path, source: Path, site: Path) -> tuple[str, list[str]]:
    """Write it in ``source`` and its figures in ``site``. Returns its title and the ids of its claims."""
    try:
        notebook = nbformat.read(path, as_version=4)
    except (ValueError, nbformat.ValidationError) as error:
        raise InputError(f"{path} is not a notebook: {error}") from None
    notebook.metadata.pop("widgets", None)
    texts = []
    for cell in notebook.cells:
        if starts_folded(cell):
            word = "parameters" if "parameters" in cell.metadata.get("tags", []) else "code"
            cell.metadata.tags = ["hide-input"]
            cell.metadata.mystnb = dict.fromkeys(("code_prompt_show", "code_prompt_hide"), word)
        if "outputs" in cell:
            cell.outputs = [output for output in cell.outputs if LINK_TARGETS not in output.get("data", {})]
        for output in cell.get("outputs", []):
            if "data" in output:
                _link_figure(output, site)
                if output.data.get("text/plain") == PLACEHOLDER:
                    output.data = {"text/html": explorer_html()}
                best = [kind for kind in SHOWN if kind in output.data][:1]
                output.data = {kind: output.data[kind] for kind in best}
                if text := output.data.get("text/markdown"):
                    output.data["text/markdown"] = re.sub("<summary>.*</summary>", _summary, text)
                    texts.append(text)
    prose = [cell for cell in notebook.cells if cell.cell_type == "markdown"]
    title, cell = next(((m, c) for c in prose if (m := re.search("^# (.+)", c.source, re.M))), (None, None))
    if title is None or cell is None:
        raise InputError(f"{path} has no title: begin it with a line `# Title`")
    cell.source = cell.source.replace(title[0], f"{title[0]}\n\n{_TOOLS.format(name=path.name)}\n", 1)
    nbformat.write(notebook, source / path.name)
    return title[1], ANCHOR.findall("\n".join([*texts, *(cell.source for cell in prose)]))


def _summary(line: re.Match) -> str:
    """The style sheet colours the verdicts here, and only marked mathematics is typeset."""
    plain = re.sub(' style="[^"]*"', "", line[0])
    return MATHS.sub(lambda tex: rf'<span class="math">\({escape(tex[1])}\)</span>', plain)


def _link_figure(output: NotebookNode, site: Path) -> None:
    """Give a figure of ``run.figure`` an anchor for the gallery, and a link to its full size."""
    named = re.fullmatch(r"<Figure ([\w.-]+)>", output.data.get("text/plain", ""))
    if not named or "image/png" not in output.data:
        return
    png, file = base64.b64decode(output.data["image/png"]), f"images/{named[1]}.png"
    (site / "images").mkdir(parents=True, exist_ok=True)
    (site / file).write_bytes(png)
    image = image_tag(file, png, named[1], output.metadata.get("image/png", {}).get("width"))
    output.data = {"text/html": f'<a class="plot" id="{figure_anchor(named[1])}" href="{file}">{image}</a>'}


def image_tag(address: str, png: bytes, stem: str, width: int | None = None) -> str:
    """Its size is stated, so that nothing moves when it loads."""
    across, down = Image.open(io.BytesIO(png)).size
    width = width or across
    size = f'width="{width}" height="{round(width * down / across)}"'
    return f'<img src="{escape(address)}" alt="Figure {escape(stem)}" {size} loading="lazy">'
