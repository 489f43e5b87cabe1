"""``ty.fit``: the model against each plot of a survey."""

import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from tqdm import tqdm

from ...errors import InputError, require
from ...scenarios.changes import located
from ...scenarios.scenario import Scenario
from ...scenarios.spelling import read_key, read_word, shown
from ...simulation.execution import Execution
from ...simulation.limits import check_memory, check_work
from ...simulation.results import Array
from ...simulation.schemes import positive
from ..surveys.reading import MAX_DAY, read_survey
from ..surveys.series import Series, Survey
from . import words
from .counts import Counts
from .curves import SHAPES, fit_curve
from .filtering import FilterLikelihood, pooled
from .intervals import better_known, key_intervals, ode_band, r0_interval, reach_share
from .likelihood import OdeLikelihood, classes, noise_keys
from .noise import noise_profile
from .region import Region
from .results import Fit, Forecast, GroupFit

OPTIONS = {
    "observe": ("infectious", "infected"),
    "design": ("sample", "census"),
    "error": ("binomial", "beta-binomial"),
}
STARTS = 8


@dataclass(frozen=True)
class Request:
    scenario: Scenario
    keys: list[str]
    observe: str
    design: str
    dispersed: bool
    stochastic: bool
    forecast: float | None


def fit(
    scenario: Scenario,
    data: Any,
    *,
    free: str | Sequence[str] = (),
    observe: str = "infectious",
    design: str = "sample",
    error: str = "binomial",
    stochastic: bool = False,
    forecast: float | None = None,
    workers: int | None = None,
    progress: bool | None = None,
    **hints: Any,
) -> Fit:
    """Fit the ``free`` keys to each plot of a survey by maximum likelihood; with none, score the scenario.

    ``data`` is a file or a pandas DataFrame. The other keywords are the flags of ``tyclv fit``, those for
    reading included (``sampled=100``); see docs/fitting.md.
    """
    require(scenario, Scenario, "fit")
    given = {"observe": observe, "design": design, "error": error}
    observe, design, error = (read_word(key, word, OPTIONS[key]) for key, word in given.items())
    classes(scenario.model, observe)  # refuses a model without hosts before the file is read
    if forecast is not None and not (
        isinstance(forecast, int | float | np.number) and 0 <= forecast <= MAX_DAY
    ):
        raise InputError(f"--forecast: give a day from 0 to {MAX_DAY}, not {forecast!r}")
    keys = _free_keys(scenario, free, stochastic)
    request = Request(scenario, keys, observe, design, error != "binomial", stochastic, forecast)
    threads = Execution(workers).threads
    survey = data if isinstance(data, Survey) else read_survey(data, **hints)
    if progress is None:
        progress = sys.stderr.isatty() or "JPY_SESSION_NAME" in os.environ
    prepared, groups = [], []
    for series in survey.series:  # every plot is checked before any is fitted
        with located(shown(series.name)):
            prepared.append(_prepared(request, series))
    bar = tqdm(unit=" likelihoods", delay=2, leave=False, disable=not progress)
    with bar, ThreadPoolExecutor(threads) as pool:
        for k, (ode, warnings) in enumerate(prepared, start=1):
            bar.set_description(f"plot {k} of {len(prepared)}", refresh=False)
            with located(shown(ode.counts.series.name)):
                groups.append(_fit_group(request, ode, warnings, pool, bar.update))
    return Fit(groups, survey.understood, observe, design, error)


def _free_keys(scenario: Scenario, free: str | Sequence[str], stochastic: bool) -> list[str]:
    with located("--free"):
        typed = free.split(",") if isinstance(free, str) else free
        keys = [read_key(key, list(scenario.values)) for key in typed]
        for key in keys:
            if keys.count(key) > 1:
                raise InputError(f"{key}: duplicate key")
            if key in noise_keys(scenario.model) and not stochastic:
                raise InputError(f"{key} has no effect on the ODE; add --stochastic")
    return keys


def _prepared(request: Request, series: Series) -> tuple[OdeLikelihood, list[str]]:
    """The plot's likelihood, without the counts of day 0 that the start rules out, and a warning of those."""
    scenario, warnings = request.scenario, []
    whole = OdeLikelihood(scenario, Counts(series, "sample"), request.observe, request.keys, False)
    at_start = whole.shares(whole.start[None], np.zeros(len(series.days)))[:, 0]
    if (out := (series.days == 0) & whole.counts.impossible(at_start)).any():
        problem = (
            f"{words.no_chance(whole.counts, out.argmax())}, which is impossible from the scenario's start, "
            f"where {at_start[0, 0]:.0%} are {request.observe}"
        )
        if out.all():
            raise InputError(f"{problem}; change the start with --set, or fit it with --free")
        warnings.append(
            f"Left out: {problem}. To use it, change the start with --set, or fit it with --free."
        )
    counts = Counts(series[~out], request.design)
    ode = OdeLikelihood(scenario, counts, request.observe, request.keys, request.dispersed)
    if request.keys and (idle := [key for key in ode.idle_keys() if key not in noise_keys(scenario.model)]):
        raise InputError(
            f"--free: {idle[0]} has no effect on the {request.observe} share on these dates, from this "
            "scenario's start and other values, so it cannot be estimated"
        )
    if request.stochastic:
        check_memory(100 * scenario.paths * len(scenario.start) * 10)
        check_work(scenario.replace(horizon=max(series.days[-1], request.forecast or 0, scenario.step)))
        if scenario.scheme == "positive":
            positive.refuse_if_unsuitable(ode.at(ode.start))
    return ode, warnings


def _ode_region(ode: OdeLikelihood, tick: Callable[[int], Any]) -> Region:
    def counted(points: Array) -> Array:
        tick(len(points))
        return ode(points)

    region = Region(counted, ode.box, rough=False)
    guesses = ode.guesses() if ode.names else ode.start[None]
    for x in guesses[[0, *np.argsort(-region(guesses))[:STARTS]]]:
        region.climb(x)
    return region


def _refuse_impossible(counts: Counts, date: int, giver: str) -> None:
    raise InputError(
        f"{words.no_chance(counts, date)}, which is impossible: {giver} gives it no chance. Perhaps the "
        "start holds no infection and none arrives, or the curve does not rise there; change the scenario, "
        "or free another key"
    )


def _fit_group(
    request: Request,
    ode: OdeLikelihood,
    warnings: list[str],
    pool: ThreadPoolExecutor,
    tick: Callable[..., Any],
) -> GroupFit:
    counts, series = ode.counts, ode.counts.series
    region = _ode_region(ode, tick)
    shares = ode.shares(region.best[None], series.days)[:, 0]
    if not np.isfinite(shares).all():
        raise InputError("the ODE could not be solved: its rates are too fast, or it overflows")
    if not request.stochastic and (lost := counts.impossible(counts.chances(shares))).any():
        _refuse_impossible(counts, lost.argmax(), "the model")
    if request.stochastic:
        sde, smooth = FilterLikelihood(ode, pool, tick), region
        region = Region(sde, ode.box, rough=True)
        region(
            np.array(
                [
                    ode.start,
                    smooth.best,
                    np.where(np.isin(ode.names, noise_keys(ode.scenario.model)), ode.start, smooth.best),
                ]
            )
        )
        region.climb(region.best)

    estimates, profiles = key_intervals(region, ode.names) if ode.names else ({}, {})
    combinations = {" ".join(parts): e for parts, e in better_known(region, ode.keys).items()}
    r0 = r0_interval(region, ode)
    asked = [] if request.forecast is None else [float(request.forecast)]
    days = np.union1d(np.linspace(0, max(series.days[-1], *asked, 0), 61), [*series.days, *asked])
    for day in asked + ([] if region.rough else [days[-1] / 3, days[-1] / 1.5, days[-1]]):
        reach_share(region, ode, day, thorough=day in asked)

    best, rho = region.best, ode.rho(region.best)
    if request.stochastic:
        passes = sde.replicates(best)
        if failed := [run.failed for run in passes if run.failed is not None]:
            _refuse_impossible(counts, min(failed), "every particle")
        (height, stderr), least_ess = pooled(passes), min(run.least_ess for run in passes)
        halved, spread = pooled(sde.replicates(best, step=ode.scenario.step / 2))
        strayed = any(run.strayed for run in passes)
        warnings += words.filter_caveats(least_ess, strayed, halved - height, np.hypot(stderr, spread))
        residuals = np.mean([run.residuals for run in passes], axis=0)
        band, noise = sde.band(region, days), noise_profile(sde, smooth.best)
    else:
        height, stderr, least_ess, noise = region.height, 0.0, None, None
        chances = counts.chances(ode.shares(best[None], series.days)[:, 0])
        residuals = np.array([counts.residual(pair, rho, k) for k, pair in enumerate(chances.T)])
        band = ode_band(region, ode, days)

    result = GroupFit(
        name=series.name,
        estimates=estimates,
        log_likelihood=height,
        log_likelihood_stderr=stderr,
        aic=2 * (len(ode.names) - height),
        curves={name: fit_curve(name, counts, request.dispersed) for name in SHAPES},
        forecast=Forecast(asked[0], *band[:, days.searchsorted(asked[0])].tolist()) if asked else None,
        r0=r0,
        combinations=combinations,
        least_effective_sample_size=least_ess,
        noise=noise,
        scenario=ode.at(best),
        series=series,
        residuals=residuals,
        band=np.vstack([days, band]),
        profiles=profiles,
    )
    notes = [words.comparison(result), *words.identifiability(result)]
    notes += [words.noise_verdict(noise)] if noise else []
    warnings += words.misfit(result, ode) + words.census_caveat(ode, best)
    return replace(result, notes=notes, warnings=warnings)
