"""The ensemble and the fit, against the paper and exact answers."""

import math
import os
import signal

import numpy as np
import pytest

import sierpinski
from sierpinski.engine.kernels.squares import add_squares
from sierpinski.engine.measurement.curve import Curve
from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.measurement.exponents import exponents
from sierpinski.engine.measurement.fit import fit_curve
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.tally import GROUPS, Tally


def near(estimate, value, their_error=0.0):
    return abs(estimate[0] - value) < 4 * math.hypot(estimate[1], their_error)


@pytest.mark.parametrize("rule", ["residence", "attempt"])
@pytest.mark.parametrize(
    ("name", "d_w", "D0", "msd", "time_per_step"),
    [
        ("carpet", 2.09675, 0.77376, {100: (237.46, 0.05), 1000: (2135.1, 1.1)}, 5 / 16),
        ("sponge", 2.02026, 0.935312, {10: (53.89, 0.01), 100: (526.63, 0.09), 1000: (5149, 2)}, 17 / 96),
        ("free2d", 2, 1, {10: (40, 0), 1000: (4000, 0)}, 1 / 4),
        ("free3d", 2, 1, {10: (60, 0), 1000: (6000, 0)}, 1 / 6),
    ],
)
def test_table_one_and_the_reference_values(name, d_w, D0, msd, time_per_step, rule):
    run = sierpinski.measure(name, rule=rule, steps=5e8)
    assert near(run.fit.d_w, d_w) and near(run.fit.D0, D0) and run.fit.d_w.error < 0.003
    assert run.warning is None
    points = {p["t"]: (p["msd"], p["msd_err"]) for p in run.points()}
    assert all(near(points[t], *value) for t, value in msd.items())
    assert run.tally.walks * 10_000 / run.tally.steps == pytest.approx(time_per_step, rel=2e-3)


def test_vicsek():
    d_w = sierpinski.measure("vicsek", steps=4e8).fit.d_w
    assert near(d_w, math.log(15, 3)) and d_w.error < 0.004


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("carpet", {100: (2.11382, 175e-5), 1000: (2.10737, 103e-5)}),
        ("sponge", {100: (2.02364, 107e-5), 1000: (2.02219, 89e-5)}),
    ],
)
def test_table_two(name, table):
    points = {p["t"]: p for p in sierpinski.measure(name, clock="steps", fit=(10, 1000), steps=5e8).points()}
    for n, (delta, deviation) in table.items():
        assert points[n]["delta"] == pytest.approx(delta, abs=deviation)
        assert points[n]["delta"] == pytest.approx(2 * math.log(n) / math.log(points[n]["msd"]))


def test_counting_steps_starts_in_the_steady_state():
    """Three sites in a row: half the steps start from the middle, so ⟨R²⟩ after two is 1, not 4/3."""
    medium = sierpinski.medium(np.pad(np.ones((1, 3), bool), 1))
    point = sierpinski.measure(medium, clock="steps", fit=(1, 4), steps=1e5).points()[1]
    assert near((point["msd"], point["msd_err"]), 1.0)


def test_the_fit_recovers_an_exact_power_law():
    t = schedule_for(10_000).lags
    curve = Curve(t, np.tile(((4 * 0.6 * t) ** (2 / 2.3) / 2)[:, None], (9, 1, 2)), 1000)
    fit = fit_curve(curve, (10, 10_000), sierpinski.medium("carpet"))
    assert (fit.d_w.value, fit.D0.value, fit.drift.value) == pytest.approx((2.3, 0.6, 0))


def test_the_drift_is_the_change_in_d_w_between_the_halves():
    t = schedule_for(1000).lags
    msd = (t / 100) ** np.where(t < 100, 2 / 2.5, 2 / 2.1)
    curve = Curve(t, np.tile(msd[:, None] / 2, (9, 1, 2)), 1000)
    assert fit_curve(curve, (10, 1000), sierpinski.medium("carpet")).drift.value == pytest.approx(2.1 - 2.5)


def test_errors_are_the_standard_error_of_the_groups_means():
    schedule = schedule_for(100)
    means = np.random.default_rng(1).normal(50, 1, (GROUPS, len(schedule.lags), 2))
    curve = Curve.of(Tally(means * schedule.repeats[:, None] * 3, walks=3 * GROUPS), 100)
    msd = means.sum(axis=2)
    assert curve.msd == pytest.approx(msd.mean(axis=0))
    assert curve.msd_err == pytest.approx(msd.std(axis=0, ddof=1) / GROUPS**0.5)
    delta_slope = 2 * np.log(curve.t) / (curve.msd * np.log(curve.msd) ** 2)
    _, delta_err = curve.delta()
    assert delta_err == pytest.approx(delta_slope * curve.msd_err, rel=1e-3)  # which is only first order


def test_errors_match_the_scatter_between_seeds():
    fits = [sierpinski.measure("free2d", fit=(10, 300), steps=1e6, seed=seed, threads=1).fit for seed in range(150)]
    for scores in ([(f.d_w.value - 2) / f.d_w.error for f in fits], [(f.D0.value - 1) / f.D0.error for f in fits]):
        assert stats_ok(np.array(scores))


def stats_ok(scores):
    """Standard normal, within four standard errors of its mean and of its spread."""
    return abs(scores.mean()) < 4 / len(scores) ** 0.5 and abs(scores.std() - 1) < 4 / (2 * len(scores)) ** 0.5


def test_warnings():
    assert "Too little data" in sierpinski.measure("carpet", steps=1000).warning
    level = sierpinski.medium("carpet", 3)
    crossing = sierpinski.measure(level, steps=2e8)
    assert "Not a power law" in crossing.warning and crossing.fit.drift.value < -0.03 and not crossing.exponents
    assert "normal diffusion" in sierpinski.measure(level, fit=(1000, 10_000), steps=2e7).warning
    assert "Not a power law" in sierpinski.measure(sierpinski.medium(level.cells()), steps=2e8).warning


def test_exponents_carry_the_error_of_d_w():
    carpet, error = sierpinski.medium("carpet"), 1e-6
    before, after = exponents(carpet, Estimate(2.1, error)), exponents(carpet, Estimate(2.1 + error, 0))
    for key, exponent in before.items():
        moved = abs(after[key].estimate.value - exponent.estimate.value)
        assert exponent.estimate.error == pytest.approx(moved, rel=1e-4)


def test_conducting_holes_give_no_exponents():
    run = sierpinski.measure("carpet", level=6, hole_sigma=1, fit=(10, 100), steps=1e6)
    assert run.fit and not run.warning and not run.exponents


def test_exponents_are_the_papers():
    carpet, sponge = (
        exponents(sierpinski.medium(n), Estimate(d, 1e-3)) for n, d in (("carpet", 2.09675), ("sponge", 2.02026))
    )
    assert carpet["t_over_nu"].estimate.value == pytest.approx(0.203957, abs=1e-5)
    assert sponge["t_over_nu"].estimate.value == pytest.approx(0.0546151, abs=1e-5)
    assert (carpet["bound"].estimate.value, sponge["bound"].estimate.value) == pytest.approx(
        (2.10721, 2.03435), abs=1e-5
    )
    nu = math.log(3) / math.log(9 / 8)
    assert carpet["nu"].estimate.value == pytest.approx(nu)
    assert carpet["t"].estimate == pytest.approx((0.203957 * nu, nu * 1e-3), abs=1e-4)
    assert exponents(sierpinski.medium("carpet"), Estimate(2.09698, 0))["d_s"].estimate.value == pytest.approx(
        1.80525, abs=1e-5
    )
    assert exponents(sierpinski.medium("carpet"), Estimate(2.087, 0))["zeta"].estimate.value == pytest.approx(
        0.194, abs=5e-4
    )
    assert "nu" not in exponents(sierpinski.medium("free2d"), Estimate(2, 0))


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (2.09675, 0.00042, "2.0968 ± 0.0004"),
        (2.09675, 0.0012, "2.0968 ± 0.0012"),
        (19163, 72, "19160 ± 70"),
        (-1e-5, 0.004, "0.000 ± 0.004"),
    ],
)
def test_values_are_rounded_to_their_errors(value, error, text):
    assert str(Estimate(value + 1e-9, error)) == text


def test_the_longest_walks_fit_their_sums():
    assert schedule_for(10**8).stops[-1] == 10**8 and set(schedule_for(10**8).lags) >= {10**k for k in range(9)}
    trace, sums = np.zeros((1, 2, 4, 16), np.int32), np.zeros((1, 1, 2, 16))
    trace[0, 1] = 6 * 10**8
    add_squares(trace, np.array([[0, 1, 0]]), 0, sums)
    assert (sums == 3.6e17).all()


def numbers(run):
    return run.tally.squares.tobytes(), run.tally.steps, run.fit


def test_threads_and_continuing_change_no_number():
    whole = sierpinski.measure("sponge", steps=2e8, seed=7, threads=1)
    assert numbers(whole) == numbers(sierpinski.measure("sponge", steps=2e8, seed=7, threads=3))
    assert numbers(whole) == numbers(sierpinski.extend(sierpinski.measure("sponge", steps=1e8, seed=7), steps=2e8))
    assert numbers(whole) != numbers(sierpinski.measure("sponge", steps=2e8, seed=8))


def test_dask_changes_no_number_even_if_a_worker_dies():
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **options) as cluster:
        victims = [cluster.workers[0].pid]

        def kill(run, share):
            if victims and 0 < share < 1:
                os.kill(victims.pop(), signal.SIGKILL)

        run = sierpinski.measure("carpet", steps=1.5e9, scheduler=cluster.scheduler_address, watcher=kill)
    assert not victims and numbers(run) == numbers(sierpinski.measure("carpet", steps=1.5e9))


def test_a_cluster_waits_for_a_worker_and_refuses_one_that_differs(capsys, monkeypatch):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=0, threads_per_worker=1, silence_logs=50, **options) as cluster:
        looks = []

        def add_a_worker_late(run, share):
            looks.append(share)
            if len(looks) == 4:
                cluster.scale(1)

        run = sierpinski.measure("carpet", seconds=0.5, scheduler=cluster.scheduler_address, watcher=add_a_worker_late)
        assert looks[:4] == [0] * 4 and run.fit and capsys.readouterr().err.count("Waiting for a Dask worker") == 1
        monkeypatch.setattr("sierpinski.engine.walk.pools.code_digest", lambda: "another")
        with pytest.raises(sierpinski.InputError, match="other kernels"):
            sierpinski.measure("carpet", steps=1e6, scheduler=cluster.scheduler_address)


def test_displacements_are_gaussian_only_when_diffusion_is_normal():
    free, carpet = (sierpinski.distribution(name, 100, walks=200_000) for name in ("free2d", "carpet"))
    assert near(free.excess_kurtosis, -1 / 400) and free.rms == pytest.approx(200**0.5, rel=0.01)
    assert (abs(free.density - free.gaussian) < 5 * free.density_err)[abs(free.x) < 40].all()
    assert carpet.excess_kurtosis.value > 8 * carpet.excess_kurtosis.error


def test_the_distribution_is_along_x_with_counting_errors():
    channel = np.array([[True] * 4, [False] * 4])
    found = sierpinski.distribution(channel, 200, walks=5000, boundary="periodic")
    assert found.rms == pytest.approx(400**0.5, rel=4 / (2 * 5000) ** 0.5)
    counts = found.density * found.walks * np.diff(found.x).min()
    assert counts.sum() == pytest.approx(5000)
    assert found.density_err / found.density == pytest.approx(counts**-0.5)


def test_rock_reduces_to_the_sponge():
    found = sierpinski.rock(math.log(26, 3), 2.02026, 0.935312, 2.0, 54.0, 5.0)
    assert found.porosity == pytest.approx((26 / 27) ** 3)
    assert found.sigma == pytest.approx(5 * 0.935312 * 27**-0.0546151, rel=1e-4)
    assert found.formation_factor == pytest.approx(5 / found.sigma)
    assert found.t_over_nu == pytest.approx(0.0546151, abs=1e-5)
