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
from ..ledger.entries import anchor
from ..ledger.stating import LINK_TARGETS

#: best first; a widget is not among them, since its page would fetch scripts
SHOWN = ("text/markdown", "text/latex", "image/png", "image/svg+xml", "text/html", "text/plain")
CLAIM_ANCHOR = re.compile(f'<a id="{anchor("")}([^"]+)">')
_TINTED = re.compile(r'(?<=</a>)<span style="[^"]*">(.*?)</span>')


def figure_anchor(stem: str) -> str:
    return f"figure-{stem}"


def stage_notebook(path: Path, source: Path, site: Path) -> tuple[str, list[str]]:
    """Write it in ``source`` and its figures in ``site``. Returns its title and the ids of its claims."""
    try:
        notebook = nbformat.read(path, as_version=4)
    except (ValueError, nbformat.ValidationError) as error:
        raise InputError(f"{path} is not a notebook: {error}") from None
    notebook.metadata.pop("widgets", None)
    claims = []
    for cell in notebook.cells:
        if "parameters" in cell.metadata.get("tags", []):
            cell.metadata.tags = ["parameters", "hide-input"]
            cell.metadata.mystnb = dict.fromkeys(("code_prompt_show", "code_prompt_hide"), "Parameters")
        if "outputs" in cell:
            cell.outputs = [output for output in cell.outputs if LINK_TARGETS not in output.get("data", {})]
        for output in cell.get("outputs", []):
            if "data" in output:
                _link_figure(output, site)
                best = [kind for kind in SHOWN if kind in output.data][:1]
                output.data = {kind: output.data[kind] for kind in best}
                if ids := CLAIM_ANCHOR.findall(output.data.get("text/markdown", "")):
                    claims += ids
                    # The style sheet colours the verdicts here.
                    output.data["text/markdown"] = _TINTED.sub(r"\1", output.data["text/markdown"])
    nbformat.write(notebook, source / path.name)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    if not (title := re.search("^# (.+)", prose, re.MULTILINE)):
        raise InputError(f"{path} has no title: begin it with a line `# Title`")
    return title[1], claims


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
