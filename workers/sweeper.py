"""The sweeper starts whatever is due and publishes again whatever nobody has claimed.

Any number may run at once: all that they do is harmless when done twice.
"""

import threading
from datetime import datetime

import structlog

from store import boards, callbacks, jobs
from store.database import Database, now
from store.errors import Unavailable
from store.settings import Settings
from workers.broker import CALLBACKS, MOST_WAKE_UPS, Broker, queue_of

PATIENCE_SECONDS = 30  # with a backlog, in which the first message may still be waiting

log = structlog.get_logger()


class Sweeper:
    def __init__(self, database: Database, broker: Broker, settings: Settings) -> None:
        self._database, self._broker, self._settings = database, broker, settings

    def _follow_competitions(self) -> None:
        with self._database.read() as connection:
            behind = boards.behind(connection)
        for competition_id in behind:
            with self._database.write() as connection:
                job_id = boards.catch_up(connection, competition_id)
            self._broker.wake(job_id)

    def _republish(self) -> None:
        with self._database.read() as connection:
            unattended, due = jobs.unattended(connection), callbacks.due(connection)
            moment = now(connection)
        if not (unattended or due) or (backlog := self._broker.backlog()) is None:
            return
        # Without workers the queues would grow for ever.
        room = 2 * (MOST_WAKE_UPS * len(unattended) + len(due)) - sum(backlog.values())

        def overdue(woken_at: datetime | None, queue: str) -> bool:
            if woken_at is None:
                return True
            age = (moment - woken_at).total_seconds()
            return (
                age > PATIENCE_SECONDS and room > 0
                if backlog[queue]
                else age > self._settings.sweep_seconds
            )

        for job in unattended:
            if overdue(job.woken_at, queue_of(job.stage)):
                with self._database.write() as connection:
                    jobs.mark_woken(connection, job.id)
                self._broker.wake(job.id, jobs.Waiting(job.stage, job.free))
        for callback in due:
            if overdue(callback.woken_at, CALLBACKS):
                with self._database.write() as connection:
                    callbacks.mark_woken(connection, callback.tournament_id)
                self._broker.call_back(callback.tournament_id)

    def run(self, stopping: threading.Event) -> None:
        while not stopping.is_set():
            for duty in (self._follow_competitions, self._republish):
                try:
                    duty()
                except Unavailable:
                    log.warning("the sweeper cannot reach the database")
                except Exception:
                    log.exception("sweep failed")
            stopping.wait(self._settings.sweep_seconds)
