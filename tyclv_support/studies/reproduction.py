"""The basic reproduction number, by the next-generation method."""

import numpy as np
import sympy as sp

from ..models.base import Model
from ..scenarios.scenario import Scenario
from ..symbolic.reproduction import next_generation_matrix, reproduction_formula
from .equilibria import disease_free_values


def reproduction_number(subject: Model | Scenario) -> sp.Expr | float:
    """R0, the spectral radius of the next-generation matrix: a formula for a model, a number for a scenario.

    Where infection also enters from outside, this is R0 of the same system without that inflow.
    """
    if isinstance(subject, Scenario):
        disease_free_values(subject)  # refuses values that would overflow
        K = np.array(subject.evaluate(next_generation_matrix(subject.model)))
        if not np.isfinite(K).all():  # a class is never left: R0 is infinite if it is reached, else undefined
            return subject.evaluate(reproduction_number(subject.model))
        return float(np.abs(np.linalg.eigvals(K)).max())
    return reproduction_formula(subject)
