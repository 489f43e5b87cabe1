"""A Sphinx extension for Markdown that was written for a git host and for JupyterLab."""

import posixpath
from html import escape
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform

from ..checker.verdicts import MARKS
from ..ledger.entries import anchor
from ..ledger.prose import ANCHOR
from .links import site_address


class GitHostMarkdown(SphinxTransform):
    default_priority = 200  # before Sphinx collects images and curls quotes

    def apply(self, **_: Any) -> None:
        self.page = self.env.docname
        if not self.page.startswith("notebooks/"):  # there an id is only shown under its own verdict
            self.link_claim_ids()
        self.translate_links()
        self.mark_verdicts()
        self.index_claims()
        for formula in self.document.findall(nodes.math_block):
            # Sphinx would wrap several lines in `split`, where \tag is an error.
            formula[:] = [nodes.Text(rf"\[{formula.astext()}\]")]
            formula["no-wrap"] = formula["nowrap"] = True

    def link_claim_ids(self) -> None:
        for code in list(self.document.findall(nodes.literal)):
            home = self.config.claim_homes.get(code.astext())
            if home and not isinstance(code.parent, nodes.reference | nodes.title):
                notebook = posixpath.relpath(f"notebooks/{home}.ipynb", posixpath.dirname(self.page) or ".")
                address = f"{notebook}#{anchor(code.astext())}"
                code.parent.replace(code, nodes.reference("", "", code.deepcopy(), refuri=address))

    def translate_links(self) -> None:
        for link in self.document.findall(nodes.reference):
            if "refuri" in link and (address := site_address(link["refuri"], self.page, self.env.found_docs)):
                link["refuri"], link["internal"] = address, True
        for image in list(self.document.findall(nodes.image)):
            if "candidates" not in image and not image["uri"].startswith("/"):  # not a cell's output
                tag = f'<img src="{escape(image["uri"])}" alt="{escape(image.get("alt", ""))}">'
                image.parent.replace(image, nodes.raw("", tag, format="html"))
        for heading in self.document.findall(nodes.Element):
            if heading.get("slug") and heading["slug"] not in heading["ids"]:
                heading["ids"].append(heading["slug"])

    def mark_verdicts(self) -> None:
        """Turn each ``badge`` into an element that the style sheet can colour."""
        for word in list(self.document.findall(nodes.strong)):
            verdict, before = word.astext(), word.previous_sibling()
            if verdict in MARKS and isinstance(before, nodes.Text):
                text, mark, space = before.astext().rpartition(MARKS[verdict])
                if mark and space.isspace():
                    badge = nodes.inline("", f"{mark} {verdict}", classes=["badge", f"verdict-{verdict}"])
                    word.parent.replace(before, nodes.Text(text))
                    word.parent.replace(word, badge)

    def index_claims(self) -> None:
        """Enter each claim's id in the search index."""
        for raw in self.document.findall(nodes.raw):
            for id in ANCHOR.findall(raw.astext()):
                self.env.domains.standard_domain.note_object("claim", id, anchor(id), raw)


def _add_scripts(app: Sphinx, page: str, *_: Any) -> None:
    if page == "ledger":
        app.add_js_file("ledger.js")
    elif page.startswith("notebooks/"):
        app.add_js_file("folding.js")


def setup(app: Sphinx) -> None:
    app.add_config_value("claim_homes", {}, "env")
    app.add_object_type("claim", "claim", objname="claim")
    app.add_transform(GitHostMarkdown)
    app.connect("html-page-context", _add_scripts)
