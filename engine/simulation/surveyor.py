"""The statistics of the shown walkers' paths, which are worked out in the background, a walker at a time."""

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from sierpinski.engine.simulation.inspection import WalkerId
from sierpinski.engine.simulation.path_statistics import PathStatistics, Question, statistics_of
from sierpinski.engine.simulation.replay import Replay
from sierpinski.engine.simulation.scene import MOST_WALKERS

Surveyed = Literal["none", "sample", "all"]  # of the shown walkers. All of a crowd are surveyed only in a pause.
SAMPLE = MOST_WALKERS["follow"]  # so many of a crowd's first walkers are plotted
COLUMNS = ("exponent", "sites_seen", "returns", "longest_stay")  # of PathStatistics
_GROWTH_BEFORE_RENEWAL = 1.05  # of the paths, while they play


class Survey(NamedTuple):
    """What is known so far of the paths of one medium's shown walkers. Any thread may read it."""

    question: Question
    table: np.ndarray  # (walkers, COLUMNS), with NaN where nothing is known
    first_sites: np.ndarray  # (walkers, d), likewise
    plotted: Mapping[int, PathStatistics]  # by walker: the sample, and any that is inspected or pinned
    done: int  # how many walkers' rows are filled
    plots_made: int  # rises whenever `plotted` changes


class Surveyor:
    """Surveys the paths of one set of crowds: first the inspected walkers, then a sample, and in a pause all the rest.

    It runs in the crowds' thread. `walkers` is the size of each crowd.
    """

    def __init__(self, panes: int, walkers: int, dim: int, replay_of: Callable[[WalkerId], Replay]) -> None:
        self._replay_of = replay_of
        self._question: Question | None = None
        self._table, self._first_sites = np.empty((panes, walkers, len(COLUMNS))), np.empty((panes, walkers, dim))
        self._is_done = np.zeros((panes, walkers), bool)  # for this question
        self._plotted: dict[WalkerId, PathStatistics] = {}  # some may be of slightly shorter paths
        self._to_plot: list[WalkerId] = []  # the most urgent first
        self._renewed: set[WalkerId] = set()  # those of `_plotted` that answer this question
        self._plots_made, self._takes_everyone = 0, False
        self._under_way: tuple[WalkerId, Iterator[None]] | None = None
        self._surveys: tuple[Survey, ...] | None = ()  # None if they are out of date

    def _has_only_grown(self, question: Question) -> bool:
        earlier = self._question
        return earlier is not None and earlier.end < question.end and earlier._replace(end=question.end) == question

    def _forget(self, keeps_the_plotted: bool) -> None:
        self._table[:] = self._first_sites[:] = np.nan
        self._is_done[:], self._renewed, self._under_way, self._surveys = False, set(), None, None
        if not keeps_the_plotted:
            self._plotted, self._plots_made = {}, self._plots_made + 1
        for walker, statistics in self._plotted.items():
            self._fill_row(walker, statistics)

    def ask(self, question: Question, inspected: Sequence[WalkerId], is_growing: bool, takes_everyone: bool) -> None:
        """Say what is wanted. While the paths are growing, the last answer stands until they are somewhat longer."""
        panes, walkers = self._is_done.shape
        sample = [WalkerId(number, pane) for number in range(min(SAMPLE, walkers)) for pane in range(panes)]
        to_plot = list(dict.fromkeys([*inspected, *sample]))
        if to_plot != self._to_plot:
            self._to_plot, self._surveys = to_plot, None
            self._plotted = {walker: self._plotted[walker] for walker in to_plot if walker in self._plotted}
            self._renewed &= set(to_plot)
        self._takes_everyone = takes_everyone
        earlier, has_grown = self._question, self._has_only_grown(question)
        if earlier and has_grown and is_growing:
            is_due = question.end - question.start >= _GROWTH_BEFORE_RENEWAL * (earlier.end - earlier.start)
            if not is_due or self._next_walker():
                return
        if question != earlier:
            self._question = question
            self._forget(keeps_the_plotted=has_grown)

    def _next_walker(self) -> WalkerId | None:
        if waiting := [walker for walker in self._to_plot if walker not in self._renewed]:
            return waiting[0]
        if not self._takes_everyone or self._is_done.all():
            return None
        pane, number = np.unravel_index(self._is_done.argmin(), self._is_done.shape)
        return WalkerId(int(number), int(pane))

    def _fill_row(self, walker: WalkerId, statistics: PathStatistics) -> None:
        self._table[walker.pane, walker.number] = [getattr(statistics, column) for column in COLUMNS]
        self._first_sites[walker.pane, walker.number] = statistics.first_site

    def _survey(self, walker: WalkerId, question: Question) -> Generator[None, None, None]:
        is_plotted = walker in self._to_plot
        statistics = yield from statistics_of(self._replay_of(walker), question, with_squares=is_plotted)
        self._fill_row(walker, statistics)
        self._is_done[walker.pane, walker.number], self._surveys = True, None
        if is_plotted and walker in self._to_plot:
            self._plotted[walker] = statistics
            self._renewed.add(walker)
            self._plots_made += 1

    def work(self) -> bool:
        """Do one slice of work. Returns whether there was any to do."""
        walker = self._next_walker()
        if walker is None or self._question is None:
            return False
        if self._under_way is None or self._under_way[0] != walker:
            self._under_way = walker, self._survey(walker, self._question)
        try:
            next(self._under_way[1])
        except StopIteration:
            self._under_way = None
        return True

    def _survey_of(self, pane: int, question: Question) -> Survey:
        plotted = {walker.number: found for walker, found in sorted(self._plotted.items()) if walker.pane == pane}
        first_sites = self._first_sites[pane].copy()
        done = int(np.isfinite(first_sites[:, 0]).sum())
        return Survey(question, self._table[pane].copy(), first_sites, plotted, done, self._plots_made)

    @property
    def surveys(self) -> tuple[Survey, ...]:
        """A survey for each pane, or none before the first question. They are the same objects until more is known."""
        if self._surveys is None:
            question, panes = self._question, range(len(self._table))
            self._surveys = tuple(self._survey_of(pane, question) for pane in panes) if question else ()
        return self._surveys
