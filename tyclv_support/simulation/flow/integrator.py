"""LSODA, started afresh wherever the equation switches or its coordinates must change."""

import math
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.integrate import LSODA

from ...errors import InputError
from ..results import Array
from .coordinates import Coordinates, Scales, as_point
from .equations import Equations, Point
from .regime import Regime, Unsolvable
from .scanning import Watched, first_exit, first_hidden_pulse

_REVIEW_EVERY = 16  # steps
_LARGEST = 1e300
_MAX_STALLS = 200  # fresh starts in a row that gain no time
#: Work is counted in evaluations. After each round of it, a run that would pass the limit is given up.
_ROUND, _MAX_WORK = 300_000, 20_000_000
_START_COST = 150


class Unbounded(InputError):
    """The solution left the range of floating-point numbers."""


class _NotFinite(Exception):
    """The drift at a trial point; the argument is its time."""


class Step:
    """One step of a solution, valid until the next is taken. ``s`` is the time since the last fresh start."""

    def __init__(self, solver: LSODA, coordinates: Coordinates, origin: float, before: Array) -> None:
        self._solver, self.coordinates, self.origin, self._before = solver, coordinates, origin, before
        self.s_start, self.s_end, self.last = solver.t_old, solver.t, coordinates.point(solver.y.tolist())
        self.start, self.end = origin + self.s_start, origin + self.s_end

    @cached_property
    def _dense(self) -> Any:
        return self._solver.dense_output()

    @cached_property
    def _miss(self) -> Array:
        return (self._before - self._dense(self.s_start))[:, None]

    def points(self, s: Sequence[float] | Array) -> list[Point]:
        """LSODA's interpolant, tilted to meet the start exactly, so that no switch seems crossed back."""
        dense, s = self._dense, np.asarray(s)
        z = dense(s) + self._miss * ((dense.t - s) / (dense.t - self.s_start or 1.0))
        return [self.coordinates.point(row) for row in z.T.tolist()]

    def at(self, times: Sequence[float] | Array) -> Array:
        """The states, in a row for each time."""
        z = self._dense(np.asarray(times) - self.origin).T
        return np.array([self.coordinates.point(row) for row in z.tolist()], dtype=float)

    def cut(self, s: float) -> None:
        self.s_end, self.end, self.last = s, self.origin + s, self.points([s])[0]


class Flow:
    """A solution under way, at a relative tolerance of 1e-10 in each state. ``span`` is about its length."""

    def __init__(
        self,
        name: str,
        equations: Equations,
        constants: Mapping[str, float],
        start: Iterable[float],
        span: float,
    ) -> None:
        self._name, self._equations = name, equations
        self._constants = [float(constants[c]) for c in equations.constants]
        self.time, self.point = 0.0, as_point(list(start))
        self.work, self._round = 0, (0, 0.0)
        self._scales = Scales(self.point, span)
        self._first_step: float | None = None
        self._huge = 1e20 * max(1, *map(abs, self.point))  # past this, any trouble is put down to a blow-up

    @property
    def state(self) -> Array:
        return np.array(self.point, dtype=float)

    def drift(self, x: Array) -> Array:
        point = as_point(x.tolist())
        return np.array(Regime(self._equations, self._constants, point).drift(point), dtype=float)

    def advance(self, until: float, visit: Callable[[Step], None] = lambda step: None) -> None:
        """Go on to this time, and show each step to ``visit``."""
        self._until, stop, stalls = until, until, 0
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "lsoda")  # its failures are dealt with here
            try:
                while self.time < until:
                    before = self.time
                    stop = self._run(stop, visit)
                    stop = stop if stop > self.time else until
                    stalls = stalls + 1 if self.time - before <= 1e-12 * before else 0
                    if stalls > _MAX_STALLS:
                        raise Unsolvable("switches or changes ever faster, and cannot be followed further")
            except Unsolvable as why:
                if max(map(abs, self.point)) > self._huge:
                    raise Unbounded(
                        f"the ODE of {self._name} grows without bound, at t = {self.time:.6g}"
                    ) from None
                raise InputError(f"the ODE of {self._name} {why}, at t = {self.time:.6g}") from None

    def _spend(self, work: int) -> None:
        self.work += work
        work_then, time_then = self._round
        if self.work - work_then > _ROUND:
            if (self._until - self.time) * _ROUND > (self.time - time_then) * (_MAX_WORK - self.work):
                raise Unsolvable("oscillates or switches too fast to be followed to the end")
            self._round = self.work, self.time

    def _run(self, stop: float, visit: Callable[[Step], None]) -> float:
        """Step until a fresh start is needed. Returns the time at which the next run must stop."""
        self._spend(_START_COST)
        regime = Regime(self._equations, self._constants, self.point)
        if not all(map(math.isfinite, regime.drift(self.point))):
            raise Unsolvable("has no finite drift")
        coordinates = self._scales.coordinates(self.point, regime.drift)

        def rates(s: float, z: Array) -> list[float]:
            self.work += 1
            if math.isfinite(sum(values := coordinates.rates(regime.drift, z))):
                return values
            raise _NotFinite(s)

        origin, length = self.time, stop - self.time
        first_step, self._first_step = self._first_step and min(self._first_step, length), None
        tolerances = {"rtol": coordinates.rtol, "atol": coordinates.atol}
        solver = LSODA(rates, 0.0, coordinates.start, length, first_step=first_step, **tolerances)
        recent: list[Array] = []
        while True:
            s, z = solver.t, solver.y
            if (tried := self._try_step(solver, first_step or 1e-5 * length)) is not None:
                self._first_step = tried / 10
                if self._first_step < 1e-30 * length:
                    raise Unsolvable("has no finite drift")
                return stop
            step = Step(solver, coordinates, origin, z)
            pulse = self._hidden_pulse(step, regime) if self._equations.pulses.count else None
            if pulse and self.time < origin + pulse < step.end:
                self._scales.expect(regime.drift(step.points([pulse])[0]))
                return origin + pulse  # take the step again, to end where the solver must see the pulse
            switched = self._switch(step, regime) if self._equations.switches else None
            if solver.status == "finished" and step.s_end == length:
                step.end = stop
            visit(step)
            self.time, self.point = step.end, step.last
            if max(map(abs, self.point)) > _LARGEST:
                raise Unsolvable("overflows")
            if switched is not None:
                regime.put_on_switch(self.point, switched)
            if switched is not None or solver.status == "finished" or solver.t - s < 1e-13 * s:
                return stop
            recent.append(solver.y)
            if len(recent) == _REVIEW_EVERY:
                self._spend(0)
                point = self._scales.review(coordinates, recent, regime.drift, self.time, stop < self._until)
                if point is not None:
                    self.point = as_point(point)
                    return stop
                recent.clear()

    @staticmethod
    def _try_step(solver: LSODA, guess: float) -> float | None:
        """None if a step was taken, and otherwise about the length of the one that failed."""
        s, usual = solver.t, solver.step_size or guess
        try:
            solver.step()
        except _NotFinite as failure:
            return failure.args[0] - s or usual
        return usual / 100 if solver.status == "failed" or not math.isfinite(sum(solver.y.tolist())) else None

    def _watching(self, step: Step, quantities: Callable[[Point], Point]) -> Watched:
        def watched(s: Sequence[float] | Array) -> Array:
            self._spend(len(s) + 3)
            return np.array([quantities(x) for x in step.points(s)], dtype=float)

        return watched

    def _hidden_pulse(self, step: Step, regime: Regime) -> float | None:
        arguments = self._watching(step, lambda x: self._equations.pulses(x, regime.values))
        return first_hidden_pulse(arguments, step.s_start, step.s_end)

    def _switch(self, step: Step, regime: Regime) -> int | None:
        """Cut the step where its regime ends, and say which margin ended it."""
        margins = self._watching(step, regime.margins)
        if found := first_exit(margins, step.s_start, step.s_end, regime.slack(self.point)):
            step.cut(found[0])
        return found and found[1]
