"""The growth rate of a very small infection: the top Lyapunov exponent of the linearised equation."""

import math
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError, require
from ..scenarios.scenario import Scenario
from ..simulation.chunk import Chunk, Outcome, log_growth, lost_a_path
from ..simulation.execution import Execution
from ..simulation.kernel.source import kernel_source
from ..simulation.limits import check_count, check_work
from ..simulation.results import Array
from ..simulation.schemes import positive
from ..symbolic.linearisation import linearise
from .equilibria import disease_free_values, drift_jacobian, exit_rates, outside_infection

_STEP_TIMES_RATE = 0.1
_RELAXATION_TIMES = 10  # burn-in, in units of the slowest decay towards the stationary regime


@dataclass(frozen=True)
class GrowthRate:
    """lambda = lim ln|y(t)|/t for a very small infection y. Positive means that it invades."""

    value: float
    stderr: float  # over independent paths; 0 if the value is an eigenvalue
    step_bias: float  # the correction made for the time step; what is left is of higher order
    noise_free: float  # the leading eigenvalue, which is lambda without noise
    paths: int = 0  # 0 if nothing had to be simulated
    step: float = 0.0
    horizon: float = 0.0
    burn_in: float = 0.0
    settled: bool = True  # whether the burn-in covered the slowest relaxation of the noise-free system

    @property
    def interval(self) -> tuple[float, float]:
        """A 95% interval, widened by the whole step correction."""
        margin = 1.96 * self.stderr + abs(self.step_bias)
        return self.value - margin, self.value + margin

    @property
    def sign(self) -> int:
        """1 or -1, or 0 if the interval includes zero."""
        low, high = self.interval
        return int(low > 0) - int(high < 0)


def growth_rate(
    scenario: Scenario,
    *,
    paths: int = 512,
    steps: int = 200_000,
    workers: int | None = None,
    client: Any = None,
    progress: bool | None = None,
) -> GrowthRate:
    """Estimate lambda at the disease-free state, with the uninfected classes following their own noise.

    Each path runs for ``steps`` steps of a tenth of the fastest time scale, after a burn-in, and again at
    half that step on the same Brownian path. Extrapolating the pair removes the first-order step bias. Of the
    scenario's settings only the seed is used. If no noise reaches the linearisation, lambda is an eigenvalue.
    """
    require(scenario, Scenario, "growth_rate")
    plan = GrowthPlan(scenario, paths, steps)
    with closing(Execution(workers, client, None, progress).outcomes(plan.chunks)) as outcomes:
        return plan.assemble(outcomes)


def why_no_growth_rate(scenario: Scenario) -> str | None:
    if entering := outside_infection(scenario):
        inflows = ", ".join(
            f"{name} at {rate:.4g} per {scenario.model.time_word}" for name, rate in entering.items()
        )
        return f"there is no disease-free state, because infection enters from outside ({inflows})"
    return None


class GrowthPlan:
    def __init__(self, scenario: Scenario, paths: int, steps: int) -> None:
        paths, steps = check_count("paths", paths, 30), check_count("steps", steps, 100)
        if reason := why_no_growth_rate(scenario):
            raise InputError(f"no growth rate: {reason}")
        model, healthy = linearise(scenario.model), disease_free_values(scenario)
        infected = np.array([x in model.infected for x in model.states])
        values = {p.name: scenario.constants[p.name] for p in model.parameters} | healthy
        linear = Scenario(
            model, values | {y.name: 1.0 for y in model.infected}, horizon=1, seed=scenario.seed
        )
        jacobian = drift_jacobian(linear, healthy)
        if not np.isfinite(jacobian).all():
            raise InputError("no growth rate: the drift has no finite derivative at the disease-free state")
        spectrum = np.sort(np.linalg.eigvals(jacobian[infected][:, infected]).real)
        # An eigenvalue at the level of rounding error is zero: its sign means nothing.
        rounding = 1e-13 * np.abs(spectrum).max()
        self.noise_free = float(spectrum[-1]) if abs(spectrum[-1]) > rounding else 0.0
        if self.noise_free == 0 and exit_rates(jacobian[infected][:, infected]).min() < rounding:
            raise InputError("no growth rate: the slowest rate is lost in the rounding error of the fastest")
        self.chunks: list[Chunk] = []
        noise = _noise_rates(linear)
        if not noise.any():
            return
        h = _STEP_TIMES_RATE / max(*np.abs(np.diag(jacobian)), *np.abs(spectrum), *noise)
        uninfected = -np.linalg.eigvals(jacobian[~infected][:, ~infected]).real
        gaps = [rate for rate in (*(spectrum[-1] - spectrum[-2:-1]), *uninfected) if rate > 0]
        needed = math.ceil(min(_RELAXATION_TIMES / float(min(gaps, default=math.inf)) / float(h), 11 * steps))
        burn_in = min(max(needed, steps // 10), 10 * steps)
        self.settled, self.burn_in, self.horizon = burn_in >= needed, burn_in * h, (burn_in + steps) * h
        scheme = "steklov" if positive.obstacle(linear) else "positive"
        source = kernel_source(model, scheme, renormalise=True)
        for m in (1, 2):
            self.run = linear.replace(horizon=self.horizon, step=h / m, paths=paths)
            check_work(self.run)
            stops = m * np.array([burn_in, burn_in + steps], dtype=np.int64)
            self.chunks += Chunk.template(self.run, source, stops, refine=2 // m).split(paths, paths)

    def assemble(self, outcomes: Iterator[Outcome]) -> GrowthRate:
        if not self.chunks:
            return GrowthRate(self.noise_free, 0.0, 0.0, self.noise_free)
        done = [next(outcomes) for _ in self.chunks]
        if any(map(lost_a_path, done)):
            raise InputError(
                "no growth rate: the linearised equation left the range of floating-point numbers"
            )
        log_norm = np.concatenate([log_growth(outcome) for outcome in done], axis=1)
        coarse, fine = np.split((log_norm[1] - log_norm[0]) / (self.horizon - self.burn_in), 2)
        extrapolated = 2 * fine - coarse
        return GrowthRate(
            value=float(extrapolated.mean()),
            stderr=float(extrapolated.std(ddof=1) / math.sqrt(self.run.paths)),
            step_bias=float((fine - coarse).mean()),
            noise_free=self.noise_free,
            paths=self.run.paths,
            step=self.run.step,
            horizon=self.horizon,
            burn_in=self.burn_in,
            settled=self.settled,
        )


def _noise_rates(linear: Scenario) -> Array:
    """Per state, the variance that noise and jumps add per unit time, relative to the state squared."""
    model, start = linear.model, linear.start
    variance = (linear.evaluate(model.diffusion, **start).reshape(len(start), -1) ** 2).sum(axis=1)
    for jump in model.jumps:
        variance += linear.evaluate(jump.rate) * linear.evaluate(jump.size, **start)[:, 0] ** 2
    return variance / np.array([x**2 or 1.0 for x in start.values()])
