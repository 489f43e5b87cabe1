"""Markdown to Typst or LaTeX, with pieces of the target language set into it."""

import re
import subprocess

import pypandoc

from ..errors import InputError
from .blocks import Block

_READER = "markdown-auto_identifiers-citations-example_lists-fancy_lists-raw_tex-subscript-superscript"


def raw(code: str, language: str) -> str:
    """Within a paragraph."""
    return f"`{code}`{{={language}}}"


def raw_block(code: str, language: str) -> str:
    return f"```{{={language}}}\n{code}\n```"


def converted(markdown: str, language: str) -> str:
    """A formula that pandoc cannot read would be printed as raw LaTeX, so its warnings are errors."""
    options = [f"--from={_READER}", f"--to={language}", "--fail-if-warnings", "--columns=110", "--eol=lf"]
    done = subprocess.run(
        [pypandoc.get_pandoc_path(), *options], input=markdown, capture_output=True, encoding="utf-8"
    )
    if done.returncode:
        raise InputError(f"pandoc cannot typeset the notebooks' text: {done.stderr.strip()}")
    return done.stdout


def table_rows(table: Block) -> list[list[str]]:
    """The header, and then the body. A scenario's key becomes words, and 1e-05 a power of ten."""
    text = re.sub(r"(?m)^\|  \| (\w+)_(\w+) \|", r"|  | \1 \2 |", table.text)
    text = re.sub(r"\| ([\d.]+)e\+?(-?)0*(\d+)(?= \|)", r"| $\1 \\times 10^{\2\3}$", text)
    header, _, *body = ([c.strip() for c in re.split(r"(?<!\\)\|", line)[1:-1]] for line in text.splitlines())
    return [[cell[:1].upper() + cell[1:] for cell in header], *body]
