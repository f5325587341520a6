"""Sojourn beside GSL, heyoka and SciPy, on one core. peers.sh runs this."""

import os
import shutil
import sys
from functools import cache
from pathlib import Path

import heyoka as hy
import numpy as np
import sides

PARAMS = {"n": 5, "c": 0.5, "e": 0.7, "s": 0.1}
STARTS = np.random.default_rng(1).uniform(0.1, 1, (8192, 5))
CHECKED = 64  # the starts on which errors are measured
TOLERANCES = [10 ** (-k / 2) for k in range(20, 33)]


def line(what, ours, our_error, theirs, their_error):
    print(
        f"{what:46} {theirs / ours:7.1f} times   Sojourn {ours:.4g} s, error {our_error:.1e};"
        f"   peer {theirs:.4g} s, error {their_error:.1e}",
        flush=True,
    )


@cache
def truth():
    system = sides.cyclic_system(0.7, True, np.longdouble)
    return np.exp(sides.extended(system, np.log(STARTS[:CHECKED].astype(np.longdouble)), 1000))


def error(states):
    """The root mean square, which one sensitive start does not decide."""
    return float(np.sqrt(np.mean((states[:CHECKED] - truth()) ** 2)))


@cache
def ours(tolerance, count, simd="avx512", compiler="cc"):
    settings = {"starts": STARTS[:count].tolist(), "t_end": 1000}
    settings["integrator"] = {"tolerance": tolerance, "leap": False}
    repeats = 1 if count == CHECKED else 2  # the first compiles
    seconds, states = sides.sojourn(
        "cyclic",
        PARAMS,
        settings,
        repeats=repeats,
        SOJOURN_SIMD=simd,
        CC=compiler,
        SOJOURN_COMPILE_AFTER=str(9 * (count == CHECKED)),
    )
    return seconds * len(STARTS) / count, error(states)


def against(what, seconds, peer_error, simd="avx512"):
    """Sojourn at the loosest tolerance that gives no larger an error."""
    tolerance = next((t for t in TOLERANCES if ours(t, CHECKED, simd)[1] <= peer_error), TOLERANCES[-1])
    line(f"{what}, {simd} at {tolerance:.0e}", *ours(tolerance, len(STARTS), simd), seconds, peer_error)


def gsl(tolerance, logs, count=256):
    seconds, states = sides.gsl(STARTS[:count], 1000, tolerance, logs)
    return seconds * len(STARTS) / count, error(states)


def heyoka(tolerance, logs, lanes, count=1024):
    seconds, states, set_up = sides.heyoka_batch(STARTS[:count], 0.7, 1000.0, tolerance, logs, lanes)
    return seconds * len(STARTS) / count, error(np.exp(states) if logs else states), set_up


def ensemble():
    print("8192 starts to t = 1000; peers at a tolerance of 1e-12, on a part of them, scaled")
    for logs in (False, True):
        form = "logs" if logs else "plain"
        measured = gsl(1e-12, logs)
        for simd in ("avx512", "avx2"):
            against(f"GSL rk8pd, {form}", *measured, simd)
        seconds, peer_error, set_up = min(heyoka(1e-12, logs, lanes) for lanes in (4, 8))
        against(f"heyoka batch, {form} (set-up {set_up:.1f} s)", seconds, peer_error)


def native():
    shutil.rmtree("cache", ignore_errors=True)
    cold, warm = (sides.process(ensemble_file(8192), "--jobs", "1")[0] for _ in range(2))
    print(f"a cold cache adds {cold - warm:.2f} s to a run of {warm:.2f} s")
    interpreted = ours(1e-12, 1024, compiler="/nowhere")[0]
    print(f"native code is {interpreted / ours(1e-12, len(STARTS))[0]:.2f} times as fast as the interpreter")


def precision():
    looser = [10.0**-k for k in range(8, 16, 2)]
    curves = {
        "Sojourn": [ours(t, 4096) for t in looser],
        "heyoka batch, plain": [heyoka(t, False, 8, 1024)[:2] for t in looser],
        "heyoka batch, logs": [heyoka(t, True, 8, 1024)[:2] for t in looser],
        "GSL rk8pd, plain": [gsl(t, False, 128) for t in looser],
        "GSL rk8pd, logs": [gsl(t, True, 128) for t in looser],
    }
    series = [
        {"label": name, "style": "linespoints", "x": [p[1] for p in points], "y": [p[0] for p in points]}
        for name, points in curves.items()
    ]
    x, y = {"label": "error at t = 1000", "log": True}, {"label": "seconds for 8192 starts", "log": True}
    sides.lua_job({"figure": {"name": "work_precision", "x": x, "y": y, "series": series}})
    print(f"drew {Path('work_precision.svg').resolve()}")


def leaps():
    def run(integrator, repeats):
        settings = {"starts": STARTS[:64].tolist(), "t_end": 1e7, "integrator": integrator}
        return sides.sojourn("cyclic", PARAMS | {"e": 0.55}, settings, "log_state", repeats, SOJOURN_COMPILE_AFTER="0")

    tighter = run({"name": "rk8pd", "tolerance": 1e-14}, 1)[1][:8]

    def miss(logs):
        return np.median(np.abs(logs[:8] - tighter).max(axis=1) / np.abs(tighter).max(axis=1))

    seconds, logs = run({"tolerance": 1e-12}, 4)
    theirs, their_logs, _ = sides.heyoka_batch(STARTS[:8], 0.55, 1e7, 1e-12, True, 8)
    line("64 starts to t = 1e7, heyoka (on 8, scaled)", seconds, miss(logs), 8 * theirs, miss(their_logs))


def henon_heiles():
    start = [0.0, 0.1, 0.35, 0.1]
    x, y, p, q = hy.make_vars("x", "y", "p", "q")
    system = [(x, p), (y, q), (p, -x - 2.0 * x * y), (q, -y - x * x + y * y)]
    tighter = sides.extended(system, [start], 2000)[0]
    times = []
    event = hy.nt_event(x, lambda _, t, __: times.append(t), direction=hy.event_direction.positive)
    solver = hy.taylor_adaptive(system, start, tol=1e-15, nt_events=[event])

    def run():
        solver.time, solver.state[:] = 0.0, start
        solver.propagate_until(2000.0)
        return solver.state.copy()

    theirs, state = sides.timed(run, 50)
    field = {"equations": ["x' = p", "y' = q", "p' = -x - 2*x*y", "q' = -y - x^2 + y^2"]}
    settings = {"initial": start, "t_end": 2000, "section": {"variable": "x"}}
    seconds, states = sides.sojourn(field, {}, settings, repeats=50, SOJOURN_COMPILE_AFTER="0")
    line("Henon-Heiles, heyoka", seconds, abs(states[0] - tighter).max(), theirs, abs(state - tighter).max())


def period():
    exact = 4 * (4 - 1e-3) * np.log(0.601 / 0.5) / 2e-3
    experiment = {"script": "orbit", "field": "cyclic", "params": {"n": 4, "c": 0.5, "s": 0.1, "e": 0.601}}
    seconds, row, _ = sides.process(experiment | {"options": {"samples": 0}}, repeats=30)
    for laps in (30, 45, 60, 80, 100, 140):
        theirs, found = sides.timed(lambda laps=laps: sides.scipy_period(1e-3, laps, 1e-13))
        if abs(found / exact - 1) < 1e-10:
            break
    what = f"period at mu = 1e-3, SciPy with {laps} laps"
    line(what, seconds, abs(row["period"] / exact - 1), theirs, abs(found / exact - 1))
    seconds, _, command = sides.process(experiment | {"script": "stability"}, repeats=30)
    print(f"a one-point `stability` run takes {1e3 * seconds:.1f} ms and {sides.megabytes(command):.1f} MB")


def ensemble_file(count, field="cyclic"):
    return {
        "script": "ensemble",
        "field": field,
        "params": PARAMS,
        "integrator": {"tolerance": 1e-12, "leap": False},
        "options": {"count": count, "t_end": 1000, "box": [[0.1, 1]] * 5},
    }


def scaling():
    typed = "x[j]*(1 - sum(x[k]^2, k, 1, n) - c*x[j+1]^2 - s/2*(x[j+2]^2 + x[j+3]^2) + e*x[j-1]^2)"
    one, _, command = sides.process(ensemble_file(8192), "--jobs", "1", repeats=4)
    memory = sides.megabytes(command)
    field = {"size": "n", "equations": {"x[j]": typed}}
    print(f"typed over built-in: {sides.process(ensemble_file(8192, field), '--jobs', '1', repeats=4)[0] / one:.3f}")
    print(f"two threads: {one / sides.process(ensemble_file(8192), '--jobs', '2', repeats=4)[0]:.2f} times one")
    more, _, command = sides.process(ensemble_file(81920), "--jobs", "1")
    print(
        f"ten times the starts: {more / one:.2f} times the time, {sides.megabytes(command):.1f} MB and {memory:.1f} MB"
    )


ROWS = [ensemble, native, leaps, henon_heiles, period, scaling, precision]

os.environ["XDG_CACHE_HOME"] = str(Path("cache").resolve())
for row in ROWS:
    if row.__name__ in sys.argv[1:] or not sys.argv[1:]:
        row()
