"""Every answer is worked out in a thread of its own, so that it holds up no request and can be watched and cancelled.

Pages that ask the same share one job, which goes on for as long as any of them waits. None is refused: a job is quick
until it proves long, and long jobs give way to quick ones and take turns with their owner's others.
"""

import math
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass

from fleetdash.errors import InputError
from fleetdash.progress import CancelledError, Progress, Signal, advance, watching
from fleetdash.web.answers import Answer, Answers

QUICK_SECONDS = 1.0
# A job has this long to itself before the next begins. Threads that share Python's lock take longer than in turn.
HEAD_START_SECONDS = 0.15
# After giving way for so long, a long job takes one step, so that it ends even if quick ones never do.
GIVING_WAY_SECONDS = 0.5
# Of one user's long jobs, the latest few go on and the others are paused. Past the second number, the oldest stops.
MOST_GOING, MOST_LONG = 2, 16
# A browser wakes a hidden tab only once a minute.
PATIENCE_SECONDS = 90.0
# A job that its page has left is paused for this long before it stops, since the next question may need its fit.
HOLD_SECONDS = 3.0
# A provisional answer that changed more often could not be read, and making it would slow the work.
EARLY_PAUSE_SECONDS = 4
MOST_REMEMBERED = 2000
TOO_MANY = f"This was stopped, because you have begun {MOST_LONG} long runs since. Reload the page to run it again."

Work = Callable[[], Answer]


class Job(Progress):
    def __init__(self, key: str, signal_of: Callable[["Job"], Signal]) -> None:
        super().__init__()
        self.key = key
        self.outcome: Future[Answer] = Future()
        self.is_running = True
        self.began_at: Future[float] = Future()
        self.held_until = -math.inf
        self.gives_way_until = -math.inf
        self._signal_of = signal_of
        self._provisional: Answer | None = None
        self._made_by: Callable[[], object] | None = None
        self._made_at = -math.inf

    def signal(self) -> Signal:
        return self._signal_of(self)

    @property
    def was_stopped(self) -> bool:
        return self.outcome.done() and isinstance(self.outcome.exception(), CancelledError)

    def provisional(self, answer_of: Callable[[object], Answer]) -> Answer | None:
        """From the work's best result so far, if it offers one."""
        make = self.early
        if make is not None and make is not self._made_by and time.monotonic() > self._made_at + EARLY_PAUSE_SECONDS:
            self._made_by = make
            self._made_at = time.monotonic()
            self._provisional = answer_of(make())
        return self._provisional


@dataclass(eq=False)
class _Watch:
    """One page's wait for a job. Times are on the monotonic clock."""

    job: Job
    owner: str
    quick_until: float
    until: float = math.inf
    is_crowded_out: bool = False


class Jobs:
    def __init__(self) -> None:
        self.answers = Answers()
        self._lock = threading.RLock()
        self._running: dict[str, Job] = {}  # the oldest first
        self._watches: dict[str, _Watch] = {}  # by page, the oldest first
        self._tokens: OrderedDict[str, str] = OrderedDict()  # of finished jobs' answers, by key

    def finished(self, key: str) -> Answer | None:
        with self._lock:
            token = self._tokens.get(key, "")
        return self.answers.get(token)

    def watch(self, page: str, owner: str, key: str, work: Work) -> Job:
        """The job for `key`, started if need be. The page waits for no other, and must ask again within a while."""
        with self._lock:
            now = time.monotonic()
            self._watches = {name: each for name, each in self._watches.items() if each.until > now}
            watch = self._watches.get(page)
            if watch is None or watch.job.key != key or (watch.job.was_stopped and not watch.is_crowded_out):
                watch = self._begin(page, owner, key, work, now + QUICK_SECONDS)
            if watch.is_crowded_out:
                del self._watches[page]
                raise InputError(TOO_MANY)
            watch.until = now + PATIENCE_SECONDS
            return watch.job

    def prepare(self, name: str, key: str, work: Work) -> Job:
        """Work out an answer before anyone asks, in place of any other of that name."""
        with self._lock:
            job = self._begin(name, "", key, work, -math.inf).job
        job.outcome.add_done_callback(lambda _: self.leave(name, job))
        return job

    def leave(self, page: str, job: Job | None = None) -> None:
        """The page waits no longer; with `job`, for that one."""
        with self._lock:
            if (watch := self._watches.get(page)) and job in (None, watch.job):
                watch.job.held_until = time.monotonic() + HOLD_SECONDS
                del self._watches[page]

    def cancel(self, page: str) -> None:
        with self._lock:
            self._watches.pop(page, None)

    def is_queued(self, job: Job) -> bool:
        """Whether it is paused until its owner's later jobs end."""
        with self._lock:
            waiting = self._waiting()
            return not any(self._has_turn(watch, waiting) for watch in waiting if watch.job is job)

    def _begin(self, page: str, owner: str, key: str, work: Work, quick_until: float) -> _Watch:
        self.leave(page)
        if (job := self._running.get(key)) is None:
            before = next(reversed(self._running.values()), None)
            job = self._running[key] = Job(key, self._signal_of)
            threading.Thread(target=self._run, args=(job, work, before), daemon=True).start()
        watch = self._watches[page] = _Watch(job, owner, quick_until)
        return watch

    def _waiting(self) -> list[_Watch]:
        now = time.monotonic()
        watches = self._watches.values()
        return [each for each in watches if each.until > now and not each.is_crowded_out and each.job.is_running]

    def _later_long_jobs(self, watch: _Watch, waiting: list[_Watch]) -> int:
        now = time.monotonic()
        later = waiting[waiting.index(watch) + 1 :]
        return len({each.job for each in later if each.owner == watch.owner and each.quick_until <= now} - {watch.job})

    def _has_turn(self, watch: _Watch, waiting: list[_Watch]) -> bool:
        return self._later_long_jobs(watch, waiting) < MOST_GOING

    def _signal_of(self, job: Job) -> Signal:
        with self._lock:
            now, waiting = time.monotonic(), self._waiting()
            for watch in waiting:
                if watch.job is job and self._later_long_jobs(watch, waiting) >= MOST_LONG:
                    watch.is_crowded_out = True
            own = [watch for watch in waiting if watch.job is job and not watch.is_crowded_out]
            if not own:
                return Signal.PAUSE if now < job.held_until else Signal.STOP
            is_quick = any(watch.quick_until > now for watch in own)
            if not is_quick and now < job.gives_way_until and any(watch.quick_until > now for watch in waiting):
                return Signal.PAUSE
            job.gives_way_until = now + GIVING_WAY_SECONDS
            return Signal.GO if is_quick or any(self._has_turn(watch, waiting) for watch in own) else Signal.PAUSE

    def _run(self, job: Job, work: Work, before: Job | None) -> None:
        if before:
            wait([before.outcome], max(before.began_at.result() + HEAD_START_SECONDS - time.monotonic(), 0))
        job.began_at.set_result(time.monotonic())
        try:
            with watching(job):
                advance()
                answer = self.finished(job.key) or work()
            self.answers.keep(answer)
        except BaseException as error:
            self._end(job)
            job.outcome.set_exception(error)
        else:
            self._end(job, answer.token)
            job.outcome.set_result(answer)

    def _end(self, job: Job, token: str = "") -> None:
        with self._lock:
            job.is_running = False
            del self._running[job.key]
            if token:
                self._tokens[job.key] = token
                self._tokens.move_to_end(job.key)
                if len(self._tokens) > MOST_REMEMBERED:
                    self._tokens.popitem(last=False)
