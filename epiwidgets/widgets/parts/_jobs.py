"""Slow work that streams into an explorer without freezing it."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Collection, Coroutine, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, ParamSpec, Protocol, TypeVar

import numpy as np

from ...models._running import Cancelled, Stop, supervised
from ._lines import Line
from ._points import Points

P = ParamSpec("P")
T = TypeVar("T")

_HEAD_START = 0.04  # seconds for the theory to be painted, and for a drag to move on


class Clearable(Protocol):
    def clear(self) -> None: ...


def running_loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None


class Task:
    """One attempt at a `Job`, for one setting. The job makes it, and hands it to its coroutine.

    Parameters
    ----------
    worker, report, asked
        Given by the job.

    Attributes
    ----------
    asked : bool
        Whether the job's button was pressed for this attempt.

    Examples
    --------
    >>> async def work(task):
    ...     task.say(f"The sum is {await task.run(sum, [1, 2])}.")
    """

    def __init__(
        self, worker: ThreadPoolExecutor | None, report: Callable[[], None], asked: bool
    ) -> None:
        self._worker, self._report = worker, report
        self.asked = asked  # whether the job's button was pressed for it
        self.stop = Stop()
        self.progress, self.note = 0.0, ""

    async def run(self, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """Call a slow function on another thread. Await it.

        If the setting changes meanwhile, this never returns, so a stale result is never drawn. A
        simulation is stopped midway.

        Parameters
        ----------
        function : function
            It must not draw, or move controls.
        *args, **kwargs
            Its arguments.

        Returns
        -------
        object
            What it returns.

        Examples
        --------
        >>> runs = await task.run(model.simulate, 20, runs=100, seed=1)  # doctest: +SKIP
        """

        def call() -> T:
            self.stop.check()
            with supervised(self.stop):
                return function(*args, **kwargs)

        result = await asyncio.wrap_future(self._worker.submit(call)) if self._worker else call()
        self.stop.check()
        return result

    def track(self, items: Iterable[T]) -> Iterator[T]:
        """Go through some items while the progress bar follows.

        Parameters
        ----------
        items : iterable
            The pieces of the work.

        Returns
        -------
        iterator
            The same items.

        Examples
        --------
        >>> for seed in task.track(range(10)): ...  # doctest: +SKIP
        """
        listed = list(items)
        for done, item in enumerate(listed):
            self.progress = done / len(listed)
            self._report()
            yield item

    async def scan(
        self, series: Line | Points, places: Iterable[float], measure: Callable[[Any], Any]
    ) -> list[Any]:
        """Measure something at each of several places, and draw each result as it comes. Await it.

        Parameters
        ----------
        series : Line or Points
            Where the results go.
        places : iterable of float
            The values of x.
        measure : function
            From x to y, called as by `run`. For `Points` it may give (y, error).

        Returns
        -------
        list
            What `measure` gave at each place.

        Examples
        --------
        >>> await task.scan(points, [0.1, 0.2, 0.4], late_prevalence)  # doctest: +SKIP
        """
        seen, found = [], []
        for place in self.track(places):
            found.append(await self.run(measure, place))
            seen.append(place)
            series.set(seen, *np.reshape(found, (len(found), -1)).T)
        return found

    def say(self, sentence: str) -> None:
        """State this job's result, after the explorer's own sentence.

        Parameters
        ----------
        sentence : str
            Plain text. It replaces what the job said before.

        Examples
        --------
        >>> task.say("Half of the runs died out.")  # doctest: +SKIP
        """
        self.note = sentence
        self._report()


class Job:
    """Slow work that streams into an explorer, with a progress bar and Cancel.

    When a control moves, the job is stopped, its series are cleared, and it starts again.

    Parameters
    ----------
    work : async function
        It takes a `Task`, awaits `task.run` for each slow piece, and draws the results.
    fills : list
        The series that it draws, or anything else with a `clear` method.
    depends : list of str, optional
        The names of the controls that restart it. The default is all.
    button : str
        With a label, the job waits for its button to be pressed.
    preview : bool
        Run without the button too. The work should then do less unless `task.asked`.

    Attributes
    ----------
    state : str
        "idle", "running", "done", "cancelled" or "failed".
    task : Task or None
        The latest attempt.

    Examples
    --------
    >>> from epiwidgets.widgets import Explorer
    >>> async def work(task):
    ...     task.say(f"The sum is {await task.run(sum, [1, 2])}.")
    >>> Explorer("What is 1 + 2?", None, {}, [], jobs=[Job(work)]).summary
    'The sum is 3.'
    """

    def __init__(
        self,
        work: Callable[[Task], Coroutine[Any, Any, None]],
        fills: Sequence[Clearable] = (),
        *,
        depends: Collection[str] | None = None,
        button: str = "",
        preview: bool = False,
    ) -> None:
        self._work, self._fills, self.depends, self.button = work, fills, depends, button
        self.automatic = preview or not button
        # One thread, so that a solve that cannot be interrupted delays only its own job.
        self._worker = ThreadPoolExecutor(1)
        self._background: asyncio.Task[None] | None = None
        self.task: Task | None = None
        self.state = "idle"  # or running, done, cancelled, failed
        self.error: Exception | None = None
        self._report: Callable[[], None] = lambda: None

    def _cancel(self) -> None:
        """Stop, and leave what has been drawn."""
        if self.task and self.state == "running":
            self.task.stop.set()
            self.state = "cancelled"

    def _reset(self) -> None:
        """Stop, and remove what has been drawn."""
        self._cancel()
        self.task, self.state, self.error = None, "idle", None
        for series in self._fills:
            series.clear()

    def _start(self, *, wait: bool = False, asked: bool = False) -> None:
        """Run in the background. With `wait`, or where there is no event loop, run to the end."""
        self._reset()
        loop = None if wait else running_loop()
        self.task = Task(self._worker if loop else None, self._report, asked)
        self.state = "running"
        if loop:
            self._background = loop.create_task(self._attempt(self.task, _HEAD_START))
        else:
            # With no worker the coroutine never pauses, so one step takes it to its end.
            next(self._attempt(self.task, 0).__await__(), None)

    def _resume(self) -> None:
        """Start again what was cancelled, at the same size."""
        if self.task and self.state == "cancelled":
            self._start(asked=self.task.asked)

    def _close(self) -> None:
        self._cancel()
        self._worker.shutdown(wait=False)

    async def _attempt(self, task: Task, delay: float) -> None:
        try:
            if delay:
                await asyncio.sleep(delay)
            task.stop.check()
            await self._work(task)
            outcome, error = "done", None
        except Cancelled:
            outcome, error = "cancelled", None
        except Exception as raised:
            outcome, error = "failed", raised
        if task is self.task:
            self.state, self.error = outcome, error
            self._report()
