"""The explorer's scenarios and sliders, described once for the site's page and for JupyterLab."""

import math
from dataclasses import dataclass

import sympy as sp

from ..scenarios.loading import builtin_names, load_scenario
from ..scenarios.scenario import Scenario

FIRST_SCENARIO = "threshold"
SHOWN = ("I_p", "I_v")
#: What a viewer without a kernel shows for the panel. The site puts its own explorer in this place.
PLACEHOLDER = "The sliders appear here in JupyterLab, and on the site that `make site` builds."

GROUPS = {
    "Transmission": {"beta_p": "to plants", "beta_v": "to vectors", "theta": "infected arrivals"},
    "Turnover": {
        "r_1": "replant latent",
        "r_2": "replant infectious",
        "b": "end of latency",
        "gamma": "vector death",
    },
    "Noise": {"sigma_L": "on latent plants", "sigma_I": "on infectious plants", "sigma_v": "on vectors"},
}
WORDS = {key: words for group in GROUPS.values() for key, words in group.items()}
_DIVIDE_R0 = ("r_2", "gamma")


@dataclass(frozen=True)
class Span:
    """The values that a slider offers."""

    min: float
    max: float
    step: float


def scenarios() -> dict[str, Scenario]:
    """The built-in scenarios of the first one's model, by name."""
    found = {name: load_scenario(name) for name in (FIRST_SCENARIO, *builtin_names())}
    return {name: s for name, s in found.items() if s.model is found[FIRST_SCENARIO].model}


def tex(key: str) -> str:
    return sp.latex(sp.Symbol(key))


def span(scenario: Scenario, key: str) -> Span:
    """A hundred round steps, up to the model's limit or to at least three times the scenario's value."""
    value = scenario.values[key]
    top = next(scenario.model.quantity(p).high for p in scenario.model.parameters if p.name == key)
    if math.isinf(top):
        least = 3 * (value or 0.1)
        decade = math.floor(math.log10(least))
        top = min(round_ for k in (1, 2, 5, 10) if (round_ := float(f"{k}e{decade}")) >= least)
    step = float(f"{top / 100:.3g}")
    return Span(step if key in _DIVIDE_R0 and value else 0.0, top, step)
