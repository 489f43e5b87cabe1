"""Checking a paper's claims, and the ledger of the verdicts. The manual is docs/checker.md."""

from importlib import import_module
from typing import Any

# Imported on first use, so that reading the ledger does not load sympy.
_MODULES = {
    "checker.domain": ("Domain", "positive", "nonnegative"),
    "checker.checks": ("check", "example", "empty", "rounds_to"),
    "checker.certificates": ("am_gm",),
    "checker.arguments": ("all_of", "corrected", "proved", "refuted", "vacuous", "estimate", "unchecked"),
    "ledger.stating": ("claim", "cited"),
    "ledger.entries": ("recorded_ledger",),
    "ledger.errata": ("errata_markdown", "errata_latex"),
}
__all__ = sorted(name for names in _MODULES.values() for name in names)


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__package__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
