"""The critical R0 against noise: a proved bracket, beside other thresholds."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from . import style

_CURVES: dict[str, dict[str, Any]] = {
    "explicit_persistence": {
        "label": "our explicit condition for persistence",
        "color": style.COLOURS["persistence"],
        "ls": (0, (4, 2)),
    },
    "explicit_extinction": {
        "label": "our explicit condition for extinction",
        "color": style.COLOURS["extinction"],
        "ls": (0, (4, 2)),
    },
    "manuscript": {"label": "the manuscript's threshold", "color": style.COLOURS["paper"]},
    "later": {"label": "the authors' later threshold", "color": style.COLOURS["paper"], "ls": (0, (1, 1.5))},
}


def critical_curves(panels: Mapping[str, tuple[Mapping[str, Any], Mapping[str, Any]]]) -> Figure:
    """Axis label -> the bracket (``noise``, ``low``, ``high``), and ``noise`` with the other curves."""
    figure, axes = style.subplots(1, len(panels), height=4, sharey=True)
    bottom, top = 0.7, 2.6
    for panel, (label, (bracket, others)) in zip(axes, panels.items(), strict=True):
        noise, low, high = bracket["noise"], bracket["low"], bracket["high"]
        panel.fill_between(noise, bottom, low, color=style.COLOURS["extinction"], alpha=0.13, lw=0)
        panel.fill_between(noise, high, top, color=style.COLOURS["persistence"], alpha=0.13, lw=0)
        panel.plot(noise, low, "o-", color=style.INK, ms=3, lw=1, label="the proved bracket", clip_on=False)
        panel.plot(noise, high, "o-", color=style.INK, ms=3, lw=1, clip_on=False)
        for key, look in _CURVES.items():
            panel.plot(others["noise"], others[key], **look)
        panel.text(0.04, 0.94, "persists", transform=panel.transAxes, color=style.COLOURS["persistence"])
        panel.text(
            0.98, 0.33, "dies out", transform=panel.transAxes, color=style.COLOURS["extinction"], ha="right"
        )
        panel.set(xlabel=rf"{label} ($1/\sqrt{{\mathrm{{day}}}}$)", xlim=(0, noise[-1]), ylim=(bottom, top))
    axes[0].set_ylabel("$R_0$")
    figure.get_layout_engine().set(w_pad=0.1)  # type: ignore[union-attr,call-arg]
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    style.letter(axes)
    return figure
