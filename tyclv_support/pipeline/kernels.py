"""Jupyter kernels on this interpreter, whichever are installed, that never outlive the command."""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync


class _Manager(AsyncKernelManager):
    owner: "Kernels"
    last_client: Any = None

    @property
    def kernel_spec(self) -> KernelSpec:
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        return KernelSpec(argv=argv, language="python", display_name="Python 3")

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        # The cores are taken already, and idle BLAS threads spin.
        env = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
        quiet = dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
        await super().start_kernel(**{**options, **quiet, "env": env})
        if self.owner.stopped.is_set():
            self.kill()

    def client(self, **options: Any) -> Any:
        self.last_client = super().client(**options)
        return self.last_client

    def start_afresh(self, folder: Path) -> None:
        """Forget the last notebook's names and history, but keep what it imported."""
        client = self.blocking_client()
        client.start_channels()
        try:
            code = f"__import__('os').chdir({str(folder)!r}); get_ipython().reset()"
            if client.execute(code, silent=True, reply=True, timeout=600)["content"]["status"] != "ok":
                raise RuntimeError(f"the kernel could not move to {folder}")
        finally:
            client.stop_channels()

    def kill(self) -> None:
        process = getattr(self.provisioner, "process", None)
        if process is not None and process.poll() is None:
            with suppress(psutil.Error):
                parent = psutil.Process(process.pid)
                for member in (parent, *parent.children(recursive=True)):
                    with suppress(psutil.Error):
                        member.kill()


class Kernels:
    """With ``reuse``, a thread keeps its kernel: the imports take most notebooks longer than their work."""

    def __init__(self, reuse: bool) -> None:
        self.stopped, self._reuse = threading.Event(), reuse
        self._managers: dict[int, _Manager] = {}

    @contextmanager
    def lent(self, folder: Path) -> Iterator[AsyncKernelManager]:
        """This thread's kernel, for one notebook that works in ``folder``."""
        thread = threading.get_ident()
        if thread in self._managers:
            self._managers[thread].start_afresh(folder)
        else:
            self._managers[thread] = _Manager()
        manager = self._managers[thread]
        manager.owner = self
        try:
            yield manager
        finally:
            if manager.last_client is not None:
                manager.last_client.stop_channels()
            if not self._reuse:
                _close(self._managers.pop(thread))

    def stop(self) -> None:
        """From any thread. A notebook that is running then fails."""
        self.stopped.set()
        for manager in list(self._managers.values()):
            manager.kill()

    def close(self) -> None:
        """Once no thread uses them."""
        while self._managers:
            _close(self._managers.popitem()[1])


def _close(manager: _Manager) -> None:
    manager.kill()
    if process := getattr(manager.provisioner, "process", None):
        process.wait()
    run_sync(manager.cleanup_resources)()
