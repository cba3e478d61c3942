"""The model, the worker's commands and the owners of background work."""

import os
import threading
from dataclasses import replace

from PySide6.QtCore import QCoreApplication, QEvent, QObject

import sierpinski
from sierpinski.engine.analyses.steps import _walk_in_steps
from sierpinski.engine.simulation.inspection import Inspection, WalkerId
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.studies import Study
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.gui.background.jobs import JobState
from sierpinski.gui.background.tasks import TaskRunner
from sierpinski.gui.state.study_cache import MOST_RUNNING, StudyCache
from sierpinski.gui.system import preferences
from support.driver import choose, settle, study_of, until


def long_study(seed):
    return Study.of(
        "Walking", _walk_in_steps, settings=WalkSettings(sierpinski.medium("carpet"), seed=seed), steps=1e15
    )


def test_a_job_runs_while_anyone_wants_it_and_extra_ones_wait(qtbot):
    parent = QObject()
    cache, one, other = StudyCache(parent), QObject(), QObject()
    studies = [long_study(seed) for seed in range(MOST_RUNNING + 1)]
    cache.want(one, studies[:1])
    cache.want(other, studies)
    jobs = [cache.job(study) for study in studies]
    assert [job.state for job in jobs] == [JobState.RUNNING] * MOST_RUNNING + [JobState.QUEUED]
    cache.want(other, studies[-1:])
    assert [job.state for job in jobs] == [JobState.RUNNING, *[JobState.CANCELLED] * 3, JobState.RUNNING]
    jobs[0].cancel()
    cache.run_again(studies[0])
    again = cache.job(studies[0])
    assert again is not jobs[0] and again.state is JobState.RUNNING
    again.cancel()
    cache.want(one, [])
    cache.want(one, studies[:1])
    assert cache.job(studies[0]).state is JobState.RUNNING
    for job in (*jobs, again, cache.job(studies[0])):
        job.stop_and_wait()


def test_a_task_is_not_delivered_once_it_is_cancelled_or_its_owner_is_gone(qtbot):
    parent, delivered, go = QObject(), [], threading.Event()
    tasks, owners = TaskRunner(parent), [QObject(parent) for _ in range(3)]
    started = [
        tasks.run(owner, "waiting", lambda n=n: go.wait() and n, delivered.append) for n, owner in enumerate(owners)
    ]
    started[0].cancel()
    owners[1].deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    go.set()
    until(lambda: not tasks.busy)
    assert delivered == [2]


def test_a_refused_request_goes_back_to_what_is_running(launch):
    window = launch("carpet", "--level", 1)
    model, before = window.model, window.model.running
    model.open(Scene(replace(model.experiment, origin=(1, 1), walkers=12), inspection=Inspection(WalkerId(9))))
    model.change_experiment(pace=99.0)
    assert model.starting and model.experiment.origin == (1, 1)
    settle(window)
    assert model.experiment == before.experiment and model.running.number == before.number
    assert "hole" in window.messages.message and model.playing and model.inspection is None


def test_only_reset_or_another_ensemble_loses_the_tally(launch):
    window = launch()
    model = window.model
    until(lambda: model.runs[0].tally.walks > 1000)
    model.play(False)
    settle(window)
    walks, number = model.runs[0].tally.walks, model.running.number
    model.change_experiment(pace=3.0)
    settle(window)
    assert (model.running.number, model.running.experiment.pace) == (number, 3.0)
    model.set_mode("release")
    model.compare_with_free_lattice(True)
    settle(window)
    assert [run.tally.walks for run in model.runs] == [walks, 0] and model.running.number > number
    model.reset()
    model.set_mode("follow")  # which supersedes the reset, and must not bring the tally back
    settle(window)
    assert model.runs[0].tally.walks == 0


def test_a_medium_that_is_still_being_made_gives_way_to_a_later_choice(launch):
    window = launch()
    choose(window.controls.medium, "percolation")
    choose(window.controls.medium, "vicsek")
    settle(window)
    assert window.model.running.experiment.medium.name == "vicsek"
    choose(window.controls.medium, "percolation")
    choose(window.controls.medium, "vicsek")  # which is already running
    settle(window)
    assert window.model.running.experiment.medium.name == "vicsek"
    choose(window.controls.medium, "percolation")
    window.model.reset()  # which is no choice of medium
    settle(window)
    assert window.model.running.experiment.medium.name == "percolation"


def test_a_hidden_tab_keeps_its_work_only_while_it_applies(launch):
    window = launch()
    model, tab = window.model, window.tabs.by_key["steps"]
    model.change_view(plot="steps")
    until(lambda: model.studies.job(study_of(tab)))
    job = model.studies.job(study_of(tab))
    model.change_view(plot="fit")
    model.change_experiment(pace=3.0)
    assert job.state is JobState.RUNNING
    model.change_settings(seed=2)
    assert job.state is JobState.CANCELLED


def test_the_tests_have_their_own_preferences_and_log():
    assert str(preferences.folder()) == str(preferences.log_folder()) == os.environ[preferences.HOME_VARIABLE]
