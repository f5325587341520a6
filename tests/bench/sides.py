"""Each contestant's way to run a job. All return seconds of run time, set-up apart, and results."""

import ctypes
import json
import os
import subprocess
import time
from pathlib import Path

import heyoka as hy
import numpy as np
from scipy.integrate import solve_ivp

SOJOURN = os.environ["SOJOURN"]
HERE = Path(__file__).parent


def timed(action, repeats=1):
    best = np.inf
    for _ in range(repeats):
        start = time.perf_counter()
        result = action()
        best = min(best, time.perf_counter() - start)
    return best, result


def lua_job(job, **environment):
    Path("job.json").write_text(json.dumps(job))
    command = [SOJOURN, "lua", HERE / "timed.lua", "job.json"]
    return subprocess.check_output(command, text=True, env=os.environ | environment).splitlines()


def sojourn(field, params, settings, result="state", repeats=1, **environment):
    job = {"field": field, "params": params, "settings": settings, "result": result, "repeats": repeats}
    lines = lua_job(job, **environment)
    return float(lines[0]), np.loadtxt(lines[1:], delimiter=",", ndmin=2)


def process(experiment, *flags, repeats=1):
    """The whole of `sojourn run`: its seconds, its first row and its command."""
    Path("run.json").write_text(json.dumps(experiment))
    command = [SOJOURN, "run", "run.json", "--quiet", "--no-figures", *flags, "--out"]
    best = np.inf
    for _ in range(repeats):
        subprocess.run(["rm", "-rf", "out"], check=True)
        best = min(best, timed(lambda: subprocess.run([*command, "out"], check=True))[0])
    row = json.loads(Path("out/results.json").read_text())["rows"][0]
    return best, row, command


def megabytes(command):
    subprocess.run(["rm", "-rf", "out"], check=True)
    report = subprocess.run(["time", "-f", "%M", *command, "out"], check=True, capture_output=True)
    return int(report.stderr.split()[-1]) / 1024


def gsl(starts, t_end, tolerance, logs):
    states = np.log(starts) if logs else starts.copy()
    arguments = [ctypes.c_void_p(states.ctypes.data), ctypes.c_long(len(states))]
    arguments += [ctypes.c_double(t_end), ctypes.c_double(tolerance), int(logs)]
    seconds, status = timed(lambda: ctypes.CDLL("./gsl_peer.so").integrate(*arguments))
    assert status == 0
    return seconds, np.exp(states) if logs else states


def cyclic_system(e, logs, number=float):
    x = hy.make_vars(*(f"x{j}" for j in range(5)))
    u = [hy.exp(number(2) * v) if logs else v * v for v in x]
    rest = number(1) - hy.sum(u)
    system = []
    for j, v in enumerate(x):
        terms = [number(-0.5) * u[j - 4], number(-0.05) * (u[j - 3] + u[j - 2]), number(e) * u[j - 1]]
        growth = hy.sum([rest, *terms])
        system.append((v, growth if logs else v * growth))
    return system


def heyoka_batch(starts, e, t_end, tolerance, logs, lanes):
    """Also returns its set-up time. The results are in the coordinates that it used."""
    states = np.log(starts) if logs else starts.copy()
    set_up, solver = timed(
        lambda: hy.taylor_adaptive_batch(cyclic_system(e, logs), states[:lanes].T.copy(), tol=tolerance)
    )

    def run():
        for first in range(0, len(states), lanes):
            solver.set_time(0.0)
            solver.state[:] = states[first : first + lanes].T
            solver.propagate_until(t_end)
            states[first : first + lanes] = solver.state.T

    return timed(run)[0], states, set_up


def extended(system, starts, t_end):
    """A tighter solution: heyoka in long double."""
    starts = np.asarray(starts, dtype=np.longdouble)
    solver = hy.taylor_adaptive(system, starts[0], fp_type=np.longdouble, compact_mode=True)
    finals = []
    for start in starts:
        solver.time, solver.state[:] = np.longdouble(0), start
        solver.propagate_until(np.longdouble(t_end))
        finals.append(solver.state.copy())
    return np.array(finals)


def scipy_period(mu, laps, tolerance):
    """DOP853 in log coordinates, and the paper's extrapolation of its return times."""
    matrix = -1 - np.array([np.roll([0, 0.5, 0.1, -0.6 - mu], j) for j in range(4)])

    def section(_, y):
        return y[0] - np.log(0.2)

    section.direction, section.terminal = 1, laps + 1
    start = np.log([0.9, 0.1, 0.01, 0.02])
    solution = solve_ivp(
        lambda _, y: 1 + matrix @ np.exp(2 * np.minimum(y, 5)),
        (0, 1e9),
        start,
        "DOP853",
        t_eval=[],
        events=section,
        rtol=2.3e-14,
        atol=tolerance,
    )
    first, second, third = np.diff(solution.t_events[0])[[-1 - 2 * (laps // 3), -1 - laps // 3, -1]]
    return third - (third - second) ** 2 / ((third - second) - (second - first))
