"""Slow work that streams into an explorer without freezing it."""

import asyncio
from collections.abc import Callable, Collection, Coroutine, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, ParamSpec, Protocol, TypeVar

from ...models._running import Cancelled, Stop, supervised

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
    """One attempt at a job, for one setting. The job's coroutine receives it."""

    def __init__(
        self, worker: ThreadPoolExecutor | None, report: Callable[[], None], asked: bool
    ) -> None:
        self._worker, self._report = worker, report
        self.asked = asked  # whether the job's button was pressed for it
        self.stop = Stop()
        self.progress, self.note = 0.0, ""

    async def run(self, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """Call a function off the event loop. It must not touch widgets.

        If the setting changes meanwhile, this never returns, so a stale result is never drawn.
        """

        def call() -> T:
            self.stop.check()
            with supervised(self.stop):
                return function(*args, **kwargs)

        result = await asyncio.wrap_future(self._worker.submit(call)) if self._worker else call()
        self.stop.check()
        return result

    def track(self, items: Iterable[T]) -> Iterator[T]:
        """Go through the items while the progress bar follows."""
        listed = list(items)
        for done, item in enumerate(listed):
            self.progress = done / len(listed)
            self._report()
            yield item

    def say(self, sentence: str) -> None:
        """State this job's result, after the explorer's own sentence."""
        self.note = sentence
        self._report()


class Job:
    """`work` fills the series in `fills`. It starts again when a control in `depends` moves.

    By default it depends on every control. With a `button` label it waits to be asked, unless
    it has a `preview`: then it also runs by itself, and does less where `task.asked` is False.
    """

    def __init__(
        self,
        work: Callable[[Task], Coroutine[Any, Any, None]],
        fills: Sequence[Clearable],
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
        self.report: Callable[[], None] = lambda: None

    def cancel(self) -> None:
        """Stop, and leave what has been drawn."""
        if self.task and self.state == "running":
            self.task.stop.set()
            self.state = "cancelled"

    def reset(self) -> None:
        """Stop, and remove what has been drawn."""
        self.cancel()
        self.task, self.state, self.error = None, "idle", None
        for series in self._fills:
            series.clear()

    def start(self, *, wait: bool = False, asked: bool = False) -> None:
        """Run in the background. With `wait`, or where there is no event loop, run to the end."""
        self.reset()
        loop = None if wait else running_loop()
        self.task = Task(self._worker if loop else None, self.report, asked)
        self.state = "running"
        if loop:
            self._background = loop.create_task(self._attempt(self.task, _HEAD_START))
        else:
            # With no worker the coroutine never pauses, so one step takes it to its end.
            next(self._attempt(self.task, 0).__await__(), None)

    def resume(self) -> None:
        """Start again what was cancelled, at the same size."""
        if self.task and self.state == "cancelled":
            self.start(asked=self.task.asked)

    def close(self) -> None:
        self.cancel()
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
            self.report()
