"""``make bench``: the engine against its peers and its targets, as Markdown. Only the ratios travel well.

Name some parts to run only those. Exits 1 if the solvers' means disagree; a missed target is no error.
"""

import argparse
import math
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace

from accuracy import time_to_accuracy
from breakdown import breakdown
from measure import Job, Measurement, measured
from particle_filter import compare_filters
from tables import rounded, row, table, target, targets

from tyclv_support.files import print_any_letter
from tyclv_support.simulation.kernel.machine import processor

EULER = "euler-maruyama"
# The peers run fewer paths of the same ensemble, at a batch size that suits them.
SOLVERS = {
    "ours, Euler-Maruyama, 1 core": Job("ours", scheme=EULER),
    "ours, Euler-Maruyama, 2 cores": Job("ours", scheme=EULER, workers=2),
    "ours, Steklov, 1 core": Job("ours"),
    "ours, Steklov, 2 cores": Job("ours", workers=2),
    "ours, positive, 1 core": Job("ours", scheme="positive"),
    "ours, positive, 2 cores": Job("ours", scheme="positive", workers=2),
    "ours, Strang, 1 core": Job("ours", scheme="strang"),
    "scalar numba, Euler-Maruyama": Job("scalar_numba", scheme=EULER, paths=1024),
    "scalar numba, Steklov": Job("scalar_numba", paths=1024),
    "NumPy, Euler-Maruyama": Job("numpy_loop", scheme=EULER, paths=4096, repeats=1),
    "JAX scan, Euler-Maruyama": Job("jax_scan", scheme=EULER, paths=2048, repeats=1),
    "diffrax, Euler": Job("diffrax_solver", scheme=EULER, paths=2048, repeats=1),
    "sdeint, Euler": Job("sdeint_euler", scheme=EULER, paths=8, repeats=1),
}


def compare_solvers(case: str) -> tuple[dict[str, Measurement], bool]:
    table(
        f"The {case} ensemble", "Solver", "Paths", "ns a path-step", "Compile (s)", "Peak MB", "Mean off by"
    )
    results: dict[str, Measurement] = {}
    references: dict[str, Measurement] = {}
    agree = True
    # `positive` refuses the Chagas noise, and strang has no peer there.
    left_out = ("positive", "strang") if case == "chagas" else ()
    jobs = {label: job for label, job in SOLVERS.items() if job.scheme not in left_out}
    # Two passes, so that a slow spell of the machine does not decide a ratio.
    passes = [{label: measured(replace(job, case=case)) for label, job in jobs.items()} for _ in range(2)]
    for label, job in jobs.items():
        result = results[label] = min((found[label] for found in passes), key=lambda m: m.seconds)
        # Each is held against our first run of its scheme;
        # `positive` and `strang` are ours alone, and meet Steklov.
        ours = references.setdefault(EULER if job.scheme == EULER else "steklov", result)
        error = math.sqrt(1 / job.paths + 1 / Job.paths)
        gap = max(abs(a - b) / (sd * error) for a, b, sd in zip(result.mean, ours.mean, ours.sd, strict=True))
        agree &= gap < 4
        compiled = "none" if job.solver in ("numpy_loop", "sdeint_euler") else f"{result.compile_seconds:.1f}"
        cost = rounded(result.nanoseconds)
        row(label, job.paths, cost, compiled, f"{result.peak_megabytes:.0f}", f"{gap:.1f} s.e.")
    return results, agree


def warm_command_seconds(cache: str) -> float:
    command = [sys.executable, "-m", "tyclv_support", "simulate", "field", "--set", "paths=100", "--json"]
    seconds = []
    for _ in range(4):
        begin = time.perf_counter()
        subprocess.run(
            command, check=True, stdout=subprocess.DEVNULL, env=os.environ | {"TYCLV_CACHE": cache}
        )
        seconds.append(time.perf_counter() - begin)
    return sorted(seconds[1:])[1]


def same_steps() -> bool:
    compared = {case: compare_solvers(case) for case in ("tomato", "chagas")}
    targets("Targets for the time of a step")
    for case, (found, _) in compared.items():
        for ours, peer, least in (
            ("Steklov, 2 cores", "diffrax, Euler", 30),
            ("Steklov, 2 cores", "NumPy, Euler-Maruyama", 10),
            ("Euler-Maruyama, 1 core", "scalar numba, Euler-Maruyama", 3),
            ("Steklov, 1 core", "scalar numba, Steklov", 6),
        ):
            speed = found[peer].nanoseconds / found[f"ours, {ours}"].nanoseconds
            target(f"{case}: speed of {ours}, over {peer.split(',')[0]}", speed, least)
    return all(agree for _, agree in compared.values())


def check_scaling(cache: str) -> None:
    targets("Targets for scaling")
    measured(Job("ours", paths=1, repeats=1), cache)  # so that no peak below includes the compiler
    steklov = measured(Job("ours"), cache)
    for what, job in {
        "positive": Job("ours", scheme="positive"),
        "the jump model": Job("ours", case="sis"),
        "the λ estimate": Job("growth_rate", paths=512),
    }.items():
        target(
            f"cost of a step of {what}, over Steklov",
            measured(job, cache).nanoseconds / steklov.nanoseconds,
            most=3,
        )
    paths = measured(Job("ours", paths=10 * Job.paths, repeats=2), cache)
    steps = measured(Job("ours", repeats=2, changes={"horizon": 3000}), cache)
    target("time for ten times the paths", paths.seconds / steklov.seconds, most=11)
    target("time for ten times the steps", steps.seconds / steklov.seconds, most=11)
    target("peak memory for ten times the steps", steps.peak_megabytes / steklov.peak_megabytes, most=1.05)
    # Infection falls through the whole range of doubles in the first half of this run.
    dying = {"beta_p": 0.001, "b": 6, "r_2": 6, "gamma": 6}
    decay = measured(Job("ours", changes=dying), cache)
    target("cost of a step as infection underflows", decay.nanoseconds / steklov.nanoseconds, most=1.1)
    target("seconds for a small `tyclv simulate`, warm", warm_command_seconds(cache), most=2)


def scaling() -> bool:
    with tempfile.TemporaryDirectory() as cache:
        check_scaling(cache)
    return True


def one_step() -> bool:
    table("A tomato Steklov step on one core", "Part", "ns a path-step")
    for part, nanoseconds in breakdown().items():
        row(part, f"{nanoseconds:.2f}")
    return True


#: Each prints its tables, and says whether its solvers agreed. Those that measure a child's peak memory come
#: first, because on Linux a child starts from its parent's.
PARTS = {
    "steps": same_steps,
    "scaling": scaling,
    "breakdown": one_step,
    "accuracy": time_to_accuracy,
    "filter": compare_filters,
}


def main() -> int:
    print_any_letter()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default all")
    chosen = parser.parse_args().parts or PARTS
    if unknown := [name for name in chosen if name not in PARTS]:
        parser.error(f"{unknown[0]} is not one of {', '.join(PARTS)}")
    print(f"{os.cpu_count()} cores, {processor()[0]}, Python {sys.version.split()[0]}")
    if disagreeing := [name for name, part in PARTS.items() if name in chosen and not part()]:
        print(
            f"\nIn {', '.join(disagreeing)}, some solver's mean is more than four standard errors from ours."
        )
        return 1
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
