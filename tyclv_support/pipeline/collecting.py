"""Collecting the ledger, by running the notebooks' code cells without a Jupyter kernel."""

import io
import multiprocessing
import os
import re
import sys
import traceback
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from ..cores import available_cores
from ..ledger.entries import Entry

Outcome = tuple[list[Entry], list[str]]  # the claims, and what went wrong


def _code_cells(script: Path) -> Iterator[tuple[int, str]]:
    """Numbered cells of a percent script, less prose and experiments. Importing jupytext takes seconds."""
    preamble, *parts = re.split(r"^# ?%%(?= |$)(.*)$", script.read_text(encoding="utf-8"), flags=re.MULTILINE)
    yield 0, preamble
    for number, (header, source) in enumerate(zip(parts[::2], parts[1::2], strict=True), start=1):
        if not re.search(r"""\[(markdown|md|raw)\]|tags=\[[^\]]*["']experiment["']""", header):
            yield number, source


def _run(script: Path) -> Outcome:
    """Runs in a worker process, whose state it may change."""
    os.environ["MPLBACKEND"] = "agg"
    from ..ledger.stating import listening

    entries: list[Entry] = []
    # A real module, because dataclasses and pickle look a class's module up by name.
    module = sys.modules["notebook_under_check"] = ModuleType("notebook_under_check")
    vars(module)["display"] = lambda *_, **__: None
    with listening(entries.append), redirect_stdout(io.StringIO()):
        problems = []
        for number, code in _code_cells(script):
            try:
                exec(compile(code, "<cell>", "exec"), vars(module))
            except (Exception, SystemExit) as error:
                lines = [
                    f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == "<cell>"
                ]
                line = (lines[0] if lines else getattr(error, "lineno", None)) or 1
                source = "".join(code.splitlines()[line - 1 : line]).strip()
                problems.append(
                    f"{script.stem}, cell {number}, at `{source}`: {type(error).__name__}: {error}"
                )
                break
    return [replace(entry, notebook=script.stem) for entry in entries], problems


def _outcome(script: Path, job: "Future[Outcome]") -> Outcome:
    try:
        return job.result()
    except BrokenProcessPool:
        return [], [f"{script.stem}: a worker process died before this notebook finished"]


def collect(scripts: Sequence[Path]) -> Outcome:
    """The claims of these notebooks, in order. One that never mentions ``claim(`` is not run."""
    scripts = [script for script in scripts if b"claim(" in script.read_bytes()]
    if not scripts:
        return [], []
    pool = ProcessPoolExecutor(min(available_cores(), len(scripts)), multiprocessing.get_context("spawn"))
    try:
        longest_first = sorted(scripts, key=lambda script: -script.stat().st_size)
        jobs = {script: pool.submit(_run, script) for script in longest_first}
        outcomes = [_outcome(script, jobs[script]) for script in scripts]
    finally:
        pool.shutdown(cancel_futures=True)
    return [e for entries, _ in outcomes for e in entries], [p for _, problems in outcomes for p in problems]


def repeated(entries: Sequence[Entry]) -> list[str]:
    homes: dict[str, list[str]] = {}
    for entry in entries:
        homes.setdefault(entry.id, []).append(entry.notebook)
    return [
        f"{id} is claimed more than once: in {' and '.join(at)}" for id, at in homes.items() if len(at) > 1
    ]
