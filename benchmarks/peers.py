"""Other ways to run an ensemble in Python. Each takes a scenario and returns a function giving final states.

The peers get every advantage: parameter values are folded into their code, and they keep no statistics and
check no state. Their equations are printed from the same sympy model.
"""

import math
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

import tyclv_support as ty

Solver = Callable[[], np.ndarray]  # (states, paths)
I_P = 2  # its row, in the tomato model


def _printed(s: ty.Scenario, expressions: Any, module: Any, *more: sp.Symbol) -> Callable[..., Any]:
    values = {c: s.constants[c.name] for c in s.model.constants}
    numeric = tuple(e.xreplace(values) for e in expressions)
    arguments = [*s.model.states, *more]
    shared, reduced = sp.cse(numeric)
    return sp.lambdify(arguments, tuple(reduced), module, cse=lambda _: (shared, tuple(reduced)))


def _one_step(s: ty.Scenario, module: Any) -> Callable[..., Any]:
    """(states..., two standard normals) -> next states."""
    model, h, z = s.model, s.step, sp.symbols("z:2")
    noise = model.diffusion * sp.Matrix(z) * math.sqrt(h)
    if s.scheme == "euler-maruyama":
        return _printed(s, sp.Matrix(model.states) + h * model.drift + noise, module, *z)
    from sympy.codegen.cfunctions import expm1

    split = zip(model.states, *ty.steklov_split(model), noise, strict=True)
    return _printed(s, [x + expm1(h * a) * (x + b / a) + g for x, a, b, g in split], module, *z)


def _steps(s: ty.Scenario) -> int:
    return round(s.horizon / s.step)


def numpy_loop(s: ty.Scenario) -> Solver:
    step = _one_step(s, "numpy")

    def solve() -> np.ndarray:
        random = np.random.Generator(np.random.SFC64(s.seed))
        x = [np.full(s.paths, value) for value in s.start.values()]
        for _ in range(_steps(s)):
            x = step(*x, *random.standard_normal((2, s.paths)))
        return np.array(x)

    return solve


def scalar_numba(s: ty.Scenario) -> Solver:
    from numba import njit

    step, start, steps = njit(_one_step(s, "math"), error_model="numpy"), tuple(s.start.values()), _steps(s)

    @njit(error_model="numpy")
    def loop(random: np.random.Generator, paths: int) -> np.ndarray:
        final = np.empty((len(start), paths))
        for path in range(paths):
            x = start
            for _ in range(steps):
                x = step(*x, random.standard_normal(), random.standard_normal())
            for j in range(len(start)):
                final[j, path] = x[j]
        return final

    return lambda: loop(np.random.Generator(np.random.SFC64(s.seed)), s.paths)


def _jax() -> Any:
    import jax

    jax.config.update("jax_enable_x64", True)
    return jax


def jax_scan(s: ty.Scenario) -> Solver:
    jax = _jax()
    step = _one_step(s, "jax")

    @jax.jit
    def solve(key: Any) -> Any:
        start = tuple(jax.numpy.full(s.paths, value) for value in s.start.values())
        keys = jax.random.split(key, _steps(s))
        final, _ = jax.lax.scan(
            lambda x, k: (step(*x, *jax.random.normal(k, (2, s.paths))), None), start, keys
        )
        return jax.numpy.stack(final)

    return lambda: np.asarray(solve(jax.random.key(s.seed)))


def _diffrax_problem(s: ty.Scenario, method: str) -> tuple[Any, Callable[[Any], Any], Any]:
    """The solver, its terms for a Brownian path, and the kind of increment that it needs."""
    jax = _jax()
    import diffrax

    warnings.filterwarnings("ignore", ".*is not marked as converging")  # Tsit5: bias.py measures that it does
    drift, noise, solver = s.model.drift, s.model.diffusion, getattr(diffrax, method)()
    if method != "Euler":  # the others solve Stratonovich's equation
        for k in range(noise.cols):
            drift -= noise[:, k].jacobian(s.model.states) * noise[:, k] / 2
    f, g = (_printed(s, part, "jax") for part in (drift, noise))

    def terms(brownian: Any) -> Any:
        return diffrax.MultiTerm(
            diffrax.ODETerm(lambda t, x, _: jax.numpy.array(f(*x))),
            diffrax.ControlTerm(lambda t, x, _: jax.numpy.array(g(*x)).reshape(-1, 2), brownian),
        )

    with_area = isinstance(solver, diffrax.AbstractSRK)
    return solver, terms, diffrax.SpaceTimeLevyArea if with_area else diffrax.BrownianIncrement


def diffrax_solver(s: ty.Scenario, method: str = "Euler") -> Solver:
    """Constant steps, the unsafe Brownian path, no reverse-mode bookkeeping and only the end saved."""
    jax = _jax()
    import diffrax

    solver, terms, kind = _diffrax_problem(s, method)

    def path(key: Any) -> Any:
        start, brownian = jax.numpy.array(list(s.start.values())), diffrax.UnsafeBrownianPath((2,), key, kind)
        options = {"adjoint": diffrax.ForwardMode(), "max_steps": None, "throw": False}
        return diffrax.diffeqsolve(terms(brownian), solver, 0, s.horizon, s.step, start, **options).ys[0]

    solve = jax.jit(jax.vmap(path))
    return lambda: np.asarray(solve(jax.random.split(jax.random.key(s.seed), s.paths))).T


def diffrax_driven(s: ty.Scenario, method: str) -> Callable[..., np.ndarray]:
    """The same solver on supplied noise, for bias.py. It is never timed."""
    jax = _jax()
    import diffrax

    solver, terms, kind = _diffrax_problem(s, method)
    with_area = kind is diffrax.SpaceTimeLevyArea

    class Supplied(diffrax.AbstractBrownianPath):
        increment: Any
        levy_area, t0, t1 = kind, -math.inf, math.inf

        def evaluate(self, t0: Any, t1: Any = None, left: bool = True, use_levy: bool = False) -> Any:
            return self.increment if use_levy else self.increment.W

    @jax.jit
    @partial(jax.vmap, in_axes=(None, 0, 0))
    def step(h: Any, x: Any, noise: Any) -> Any:
        problem = terms(Supplied(kind(h, *noise))), 0.0, h, x, None
        return solver.step(*problem, solver.init(*problem), False)[0]

    def solve(W: np.ndarray, areas: Callable[[], np.ndarray]) -> np.ndarray:
        x, noise = jax.numpy.tile(np.array(list(s.start.values())), (len(W), 1)), [W]
        noise += [areas()] if with_area else []
        for k in range(W.shape[1]):
            x = step(np.float64(s.horizon / W.shape[1]), x, [part[:, k] for part in noise])
        return np.asarray(x)[:, I_P]

    return solve


def sdeint_euler(s: ty.Scenario) -> Solver:
    import sdeint

    f, g = (_printed(s, part, "math") for part in (s.model.drift, s.model.diffusion))
    times, start = np.linspace(0, s.horizon, _steps(s) + 1), np.array(list(s.start.values()))

    def solve() -> np.ndarray:
        random = np.random.default_rng(s.seed)
        terms = (lambda x, t: np.array(f(*x)), lambda x, t: np.array(g(*x)).reshape(-1, 2))
        return np.array(
            [sdeint.itoEuler(*terms, start, times, generator=random)[-1] for _ in range(s.paths)]
        ).T

    return solve
