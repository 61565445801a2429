"""A Dask cluster, watched. Dask itself waits in silence for a worker that never comes, or a scheduler that hangs."""

import asyncio
import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from typing import Any

from ..errors import InputError, SolverError
from .running.remote import RESUME, identity, mismatch

CONNECTING_SECONDS = 15
SECONDS_FOR_AN_ANSWER = 5.0
# Counted, not timed, so that a study that was itself suspended does not blame the scheduler.
MOST_UNANSWERED = 12
_SECONDS_BETWEEN_QUESTIONS = 0.5


def _is_no_cancellation(record: logging.LogRecord) -> bool:
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))


class DaskCluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self.executor: Executor = client.get_executor(pure=False)
        self._threads: int | None = None
        self._unanswered = 0
        self._closed = threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        while not self._closed.is_set():
            try:
                self._threads = sum(self._client.nthreads(callback_timeout=SECONDS_FOR_AN_ANSWER).values())
                self._unanswered = 0
            except Exception:  # a timeout, or whatever a closed connection raises
                self._unanswered += 1
            self._closed.wait(_SECONDS_BETWEEN_QUESTIONS)

    @property
    def threads(self) -> int:
        return self._threads or 0

    def waiting_for(self) -> str:
        if self._unanswered:
            return f"the scheduler at {self._address}, which does not answer"
        return f"a worker; the scheduler at {self._address} has none" if self._threads == 0 else ""

    def require_scheduler(self) -> None:
        # A client that has lost its connection has dropped its tasks too, even if the scheduler comes back.
        if self._client.status != "running":
            cause = "the connection to it was lost"
        elif self._unanswered >= MOST_UNANSWERED:
            cause = f"it has not answered for {MOST_UNANSWERED * SECONDS_FOR_AN_ANSWER:g} s"
        else:
            return
        raise SolverError(f"the Dask scheduler at {self._address} is gone: {cause}. {RESUME}")

    def _wait_until(self, condition: Callable[[], bool], waiting: Callable[[str], None]) -> None:
        while not condition():
            self.require_scheduler()
            waiting(self.waiting_for())
            time.sleep(0.05)

    def await_workers(self, waiting: Callable[[str], None]) -> None:
        """Returns once there is a worker, and all that are there give this machine's answers."""
        self._wait_until(lambda: self.threads > 0, waiting)
        answers: Future[dict[str, Any]] = Future()

        def ask() -> None:
            try:
                answers.set_result(self._client.run(identity, on_error="return"))
            except Exception as error:
                answers.set_exception(error)

        threading.Thread(target=ask, daemon=True).start()
        self._wait_until(answers.done, waiting)
        self.require_scheduler()
        for answer in [answers.exception()] if answers.exception() else answers.result().values():
            if isinstance(answer, OSError):  # it has died since; every run checks its worker again
                continue
            if isinstance(answer, BaseException):
                raise InputError(f"a worker cannot run solderlife ({answer}); install it on every worker")
            if answer != identity():
                raise mismatch(str(answer), identity())

    def close(self) -> None:
        self._closed.set()
        # Closing cancels Dask's attempt to reconnect, and its traceback of that would bury the cause.
        log = logging.getLogger("distributed.client")
        log.addFilter(_is_no_cancellation)
        try:
            with suppress(OSError):  # also the timeout of a scheduler that hangs
                self._client.close(timeout=SECONDS_FOR_AN_ANSWER)
        finally:
            log.removeFilter(_is_no_cancellation)


@contextmanager
def dask_cluster(address: str, waiting: Callable[[str], None]) -> Iterator[DaskCluster]:
    """`waiting` is told, again and again, what keeps the cluster from being ready."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; install it with: pip install distributed") from None
    try:
        client = Client(address, timeout=CONNECTING_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error}); check the address") from None
    cluster = DaskCluster(client, address)
    try:
        cluster.await_workers(waiting)
        yield cluster
    finally:
        cluster.close()
