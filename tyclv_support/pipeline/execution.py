"""Notebooks through papermill, several at once."""

import logging
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import papermill
from nbformat import NotebookNode

from ..cores import affordable_processes
from . import NotebookError
from .kernels import Kernels
from .pairs import read_script


@dataclass(frozen=True)
class Job:
    script: Path
    folder: Path  # the kernel's working directory, where the executed notebook is left too
    parameters: Mapping[str, Any]
    skipped: str = "skip-execution"  # the tag of cells that are not run


def run_jobs(
    jobs: Sequence[Job], done: Callable[[Job, NotebookNode, float], None], *, reuse: bool = False
) -> None:
    """Start the jobs in order, several at once, and call ``done`` with each result and its seconds.

    The first failure, or an interrupt, kills every kernel. ``reuse`` is as in ``Kernels``.
    """
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # failures are reported once, below
    with closing(Kernels(reuse)) as kernels, ThreadPoolExecutor(affordable_processes()) as pool:
        try:
            running = {pool.submit(_execute, job, kernels): job for job in jobs}
            while running:  # on Windows, Ctrl-C cannot break a wait that has no time limit
                for future in wait(running, timeout=0.5, return_when=FIRST_COMPLETED).done:
                    done(running.pop(future), *future.result())
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            kernels.stop()


def _execute(job: Job, kernels: Kernels) -> tuple[NotebookNode, float]:
    began = time.monotonic()
    reached: list[NotebookNode] = []
    executed = str(job.folder / f"{job.script.stem}.ipynb")
    try:
        with kernels.lent(job.folder) as manager:
            notebook = papermill.execute_notebook(
                read_script(job.script),
                executed.replace("{", "{{").replace("}", "}}"),  # papermill treats a path as a template
                parameters=dict(job.parameters),
                progress_bar=False,
                request_save_on_cell_execute=False,
                km=manager,
                resources={"metadata": {"path": str(job.folder)}},
                on_cell_start=lambda cell, cell_index: reached.append(cell),
                store_widget_state=False,
                iopub_timeout=60,
                skip_cells_with_tag=job.skipped,
            )
    except papermill.PapermillExecutionError as error:
        raise NotebookError(f"{_place(job.script, reached)}: {error.ename}: {error.evalue}") from error
    except RuntimeError as error:  # the kernel died
        raise NotebookError(f"{_place(job.script, reached)}: {error}") from error
    return notebook, time.monotonic() - began


def _place(script: Path, reached: Sequence[NotebookNode]) -> str:
    cells = [cell for cell in reached if "injected-parameters" not in cell.metadata.get("tags", [])]
    if not cells:
        return f"{script.stem} failed to start"
    text = script.read_text(encoding="utf-8")
    line = text.count("\n", 0, max(text.find(cells[-1].source), 0)) + 1
    return f"{script.stem} failed in cell {len(cells)} ({script}, line {line})"
