"""One Brownian path under several readings of an equation."""

from collections.abc import Mapping

from matplotlib.figure import Figure

from ..models.base import Model
from ..simulation.results import Array
from . import style

_COLOURS = {**style.COLOURS, "equilibrium": style.BLUE, "current": style.GREEN}
_WORDS = {
    "printed": "noise as printed",
    "scaled": "scaled noise",
    "equilibrium": r"$N_v = \mu/\gamma$",
    "current": "$N_v = S_v + I_v$",
}


def paths_by_reading(
    times: Array, model: Model, panels: Mapping[tuple[str, str], Mapping[str, Array]]
) -> Figure:
    """A panel for each (title, axis label), with a line for each reading."""
    figure, (axes,) = style.subplots(1, len(panels), height=2.9, squeeze=False)
    for panel, ((title, ylabel), paths) in zip(axes, panels.items(), strict=True):
        panel.axhline(0, color=style.COLOURS["reference"], lw=0.6)
        for reading, path in paths.items():
            panel.plot(times, path, color=_COLOURS.get(reading), lw=1.0, label=_WORDS.get(reading, reading))
        panel.set(title=title, xlabel=style.time_label(model), ylabel=ylabel, xmargin=0)
        panel.legend()
    style.letter(axes)
    return figure
