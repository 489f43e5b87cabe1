"""What an experiment needs in order to suit any reader's scenario: its time scales, and what was fixed."""

import sympy as sp

from ..scenarios.scenario import Scenario


def rates(scenario: Scenario) -> list[float]:
    """The rates and squared noise intensities that are not zero, slowest first. They are known by unit."""
    model = scenario.model
    powers = {f"1/{model.time_unit}": 1, f"1/√{model.time_unit}": 2}
    found = [
        scenario.values[p.name] ** powers[unit]
        for p in model.parameters
        if (unit := model.quantity(p).unit) in powers
    ]
    return sorted(rate for rate in found if rate > 0)


def what_was_fixed(given: Scenario, used: Scenario) -> str:
    """A sentence that lists what an experiment changed; empty if it changed nothing."""
    before = given.as_dict()

    def called(key: str) -> str:
        if key in used.values:
            return f"${sp.latex(sp.Symbol(key))}{'(0)' if key in used.start else ''}$"
        return {"paths": "the number of paths", "reflect": "reflection"}.get(
            key, f"the {key.replace('_', ' ')}"
        )

    def shown(value: object) -> str:
        if isinstance(value, bool):
            return "on" if value else "off"
        return f"{value:.4g}" if isinstance(value, float) else str(value)

    changes = [
        f"{called(key)} to {shown(value)} (from {shown(before[key])})"
        for key, value in used.as_dict().items()
        if value != before[key]
    ]
    return f"This experiment sets {', '.join(changes)}." if changes else ""
