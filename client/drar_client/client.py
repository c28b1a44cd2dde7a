"""The service's routes as methods."""

import gzip
import math
import re
import time
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, Self, TypeVar
from uuid import UUID, uuid4

from pydantic import RootModel
from pydantic_core import to_json

from drar_client.connection import Connection
from drar_client.errors import ServiceError
from drar_documents.differences import Differences
from drar_documents.imports.files import InputFile
from drar_documents.imports.imported import Imported
from drar_documents.imports.mapping import Mapping as FileMapping
from drar_documents.job import UNFINISHED, Failure, Job, Priority, Status
from drar_documents.packing import GZIP_MAGIC
from drar_documents.receipt import MovementsJob
from drar_documents.request import PastFlight, Request
from drar_documents.result import Evaluation, Explanation, Result
from drar_documents.stored_history import StoredHistories, StoredHistory

_Job = TypeVar("_Job", bound=Job)

_WATCHED_POLL_SECONDS = 0.5
# Under the read timeouts that proxies have by default.
_QUIET_POLL_SECONDS = 20
_WORTH_GZIP_BYTES = 2**16


class Client:
    """Raises `ServiceError` for whatever the service refuses. It may be shared among threads.

    A call that finds the service away or busy is repeated for up to `retry_seconds`. `timeout` is
    how many seconds one answer may take.
    """

    def __init__(
        self,
        url: str,
        *,
        api_key: str | None = None,
        timeout: float = 330,
        retry_seconds: float = 60,
    ) -> None:
        self._connection = Connection(url, api_key, timeout, retry_seconds)
        self._longest_poll = min(_QUIET_POLL_SECONDS, timeout / 2)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    def import_files(self, schedule: Path | InputFile, **choices: object) -> Imported:
        """Has the service build a request. The choices are the parts of `POST /v1/imports`.

        A `Path` or an `InputFile` is uploaded. `columns`, `zones` and `statuses` take dicts,
        and `mapping` may be that of an earlier answer.
        """
        parts: list[tuple[str, tuple[str | None, bytes]]] = []
        for name, given in {"schedule": schedule, **choices}.items():
            if isinstance(given, FileMapping):
                given = given.to_json()
            elif isinstance(given, Mapping):
                given = [f"{key}={meaning}" for key, meaning in given.items()]
            for value in given if isinstance(given, list | tuple) else [given]:
                if isinstance(value, Path):
                    parts.append((name, (value.name, value.read_bytes())))
                elif isinstance(value, InputFile):
                    parts.append((name, (value.name, value.content)))
                elif value is not None:
                    parts.append((name, (None, str(value).encode())))
        answer = self._connection.document(RootModel[Imported], "POST", "/v1/imports", files=parts)
        return answer.root

    def solve(
        self,
        request: Request | Mapping[str, Any] | bytes,
        *,
        on_poll: Callable[[Job], None] | None = None,
        priority: Priority | str | None = None,
    ) -> Result:
        """`submit`, `wait` and `result` in one."""
        job = self.submit(request, priority=priority)
        return self.result(self.wait(job.id, on_poll=on_poll).id)

    def submit(
        self,
        request: Request | Mapping[str, Any] | bytes,
        *,
        idempotency_key: str | None = None,
        priority: Priority | str | None = None,
    ) -> Job:
        """Makes one job, however often the call has to be repeated. Bytes are a file's content.

        A key of your own keeps that true when your program is run again. `priority` orders your
        own jobs. Without one a live job is urgent, and any other normal.
        """
        return self._make_job(
            Job, "/v1/jobs", _body(request), "application/json", idempotency_key, priority
        )

    def revise(
        self,
        job_id: UUID | str,
        patch: Mapping[str, Any] | bytes,
        *,
        idempotency_key: str | None = None,
        priority: Priority | str | None = None,
    ) -> Job:
        """A new job: this one's request, with its result as the current plan, and then patched.

        A failed job can be revised too, as with `{"solver": {"best_effort": True}}`.

        In the patch dicts are merged, None removes a field, and a list replaces the whole list. A
        dict in the place of `flights` or `aircraft` patches their items by id.
        """
        if not isinstance(patch, Mapping | bytes):
            raise TypeError(f"A patch is a dict or bytes, not {type(patch).__name__}")
        path = f"{_path(job_id)}/revisions"
        return self._make_job(
            Job, path, _body(patch), "application/merge-patch+json", idempotency_key, priority
        )

    def continue_from(
        self,
        job_id: UUID | str,
        start: datetime | str,
        patch: Mapping[str, Any] | None = None,
        *,
        idempotency_key: str | None = None,
        priority: Priority | str | None = None,
    ) -> Job:
        """A new job that goes on from `start`, which needs its UTC offset, as this one's result has
        it. The patch is as for `revise`, but its lists of flights, aircraft and the like add."""
        if not isinstance(patch, Mapping | None):
            raise TypeError(f"A patch is a dict, not {type(patch).__name__}")
        body = _body({"from": start, "patch": dict(patch or {})})
        path = f"{_path(job_id)}/continuations"
        return self._make_job(Job, path, body, "application/json", idempotency_key, priority)

    def send_movements(
        self,
        job_id: UUID | str,
        messages: str | bytes,
        *,
        now: datetime | str | None = None,
        idempotency_key: str | None = None,
        priority: Priority | str | None = None,
    ) -> MovementsJob:
        """A revision of a live job, from IATA MVT and DIV messages. Its `faults` name those that
        could not be used. `now` needs its UTC offset, and by default is the latest actual time."""
        body = _body(messages.encode() if isinstance(messages, str) else messages)
        path, time = (
            f"{_path(job_id)}/movements",
            now.isoformat() if isinstance(now, datetime) else now,
        )
        return self._make_job(
            MovementsJob, path, body, "text/plain", idempotency_key, priority, now=time
        )

    def _make_job(
        self,
        kind: type[_Job],
        path: str,
        body: bytes,
        media_type: str,
        own_key: str | None,
        priority: Priority | str | None,
        **query: str | None,
    ) -> _Job:
        key = str(uuid4()) if own_key is None else own_key.strip()
        if not re.fullmatch(r"[ -~]{1,255}", key):
            raise ValueError("An idempotency key has 1 to 255 printable ASCII characters")
        headers = _headers(body, media_type) | {"Idempotency-Key": key}
        if priority not in (None, *Priority):
            raise ValueError(f"A priority is urgent, normal or low, not {priority!r:.80}")
        given = _given(query | {"priority": priority})
        return self._connection.document(
            kind, "POST", path, content=body, headers=headers, params=given
        )

    def evaluate(self, request: Request | Mapping[str, Any] | bytes) -> Evaluation:
        """Scores the request's `proposed_plan`, or else its current one. No job is made."""
        body = _body(request)
        headers = _headers(body, "application/json")
        return self._connection.document(
            Evaluation, "POST", "/v1/evaluations", content=body, headers=headers
        )

    def request(self, job_id: UUID | str) -> Request:
        """What the job was asked. For a revision, the patched request."""
        return self._connection.document(Request, "GET", f"{_path(job_id)}/request")

    def job(self, job_id: UUID | str) -> Job:
        """Its status and progress now."""
        return self._connection.document(Job, "GET", _path(job_id))

    def wait(
        self,
        job_id: UUID | str,
        *,
        on_poll: Callable[[Job], None] | None = None,
        timeout: float | None = None,
    ) -> Job:
        """Returns once the job has succeeded, and raises if it ends any other way.

        `on_poll` gets the job about twice a second. After `timeout` seconds the error is
        `wait_timeout`, or `unreachable` if the service is away, and the job goes on.
        """
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        poll = min(self._longest_poll, _WATCHED_POLL_SECONDS if on_poll else math.inf)
        while True:
            left = max(deadline - time.monotonic(), 0)
            query = {"wait": f"{min(poll, left):.3f}"}
            job = self._connection.document(Job, "GET", _path(job_id), patience=left, params=query)
            if on_poll:
                on_poll(job)
            if job.status is Status.SUCCEEDED:
                return job
            if job.status not in UNFINISHED:
                cancelled = Failure(code="cancelled", detail=f"Job {job.id} was cancelled")
                raise ServiceError(job.error or cancelled)
            if time.monotonic() >= deadline:
                detail = f"Job {job.id} is still {job.status}"
                raise ServiceError(Failure(code="wait_timeout", detail=detail))

    def result(self, job_id: UUID | str) -> Result:
        return self._connection.document(Result, "GET", f"{_path(job_id)}/result")

    def differences(self, before: UUID | str, after: UUID | str) -> Differences:
        """From one job's result to another's."""
        path, query = f"{_path(after)}/differences", {"from": str(_uuid(before))}
        return self._connection.document(Differences, "GET", path, params=query)

    def explain(self, job_id: UUID | str, flight: str, aircraft: str) -> Explanation:
        """The least change to the job's result that puts the flight on the aircraft, if any."""
        path, question = f"{_path(job_id)}/explanations", {"flight": flight, "aircraft": aircraft}
        return self._connection.document(Explanation, "POST", path, json=question)

    def report(self, job_id: UUID | str) -> bytes:
        """The HTML page."""
        return self._connection.call("GET", f"{_path(job_id)}/report").content

    def csv(self, job_id: UUID | str) -> bytes:
        """A row for each flight."""
        return self._connection.call("GET", f"{_path(job_id)}/result.csv").content

    def workbook(self, job_id: UUID | str) -> bytes:
        """The plan as an .xlsx file."""
        return self._connection.call("GET", f"{_path(job_id)}/result.xlsx").content

    def asm(
        self, job_id: UUID | str, *, airline: str | None = None, aircraft_type: str | None = None
    ) -> str:
        """What the result changes, as IATA ASM. The codes serve where the request has none."""
        query = _given({"airline": airline, "aircraft_type": aircraft_type})
        return self._connection.call("GET", f"{_path(job_id)}/result.asm", params=query).text

    def stop(self, job_id: UUID | str) -> Job:
        """Ends the search and keeps its best routing. `wait` for the job, then get its `result`."""
        return self._connection.document(Job, "POST", f"{_path(job_id)}/stop")

    def cancel(self, job_id: UUID | str) -> Job:
        """Drops the work."""
        return self._connection.document(Job, "POST", f"{_path(job_id)}/cancel")

    def delete(self, job_id: UUID | str) -> None:
        """Removes the job and its data. One that is gone already is no error."""
        self._delete(_path(job_id), "job_not_found")

    def store_history(
        self, records: Sequence[PastFlight | Mapping[str, Any]] | bytes
    ) -> StoredHistory:
        """Its `id` goes into `delays.history_id`. The same records give the same history.

        Bytes are the content of a file that holds `{"history": […]}`.
        """
        if isinstance(records, str) or not isinstance(records, Sequence):
            raise TypeError(f"A history is a list or bytes, not {type(records).__name__}")
        body = _body(records if isinstance(records, bytes) else {"history": list(records)})
        headers = _headers(body, "application/json")
        return self._connection.document(
            StoredHistory, "POST", "/v1/histories", content=body, headers=headers
        )

    def history(self, history_id: UUID | str) -> StoredHistory:
        return self._connection.document(StoredHistory, "GET", _history_path(history_id))

    def histories(self) -> list[StoredHistory]:
        """All of yours, newest first."""
        return self._connection.document(StoredHistories, "GET", "/v1/histories").histories

    def delete_history(self, history_id: UUID | str) -> None:
        """Frees its quota, and harms no job that uses it. One that is gone already is no error."""
        self._delete(_history_path(history_id), "history_not_found")

    def _delete(self, path: str, code_if_gone: str) -> None:
        try:
            self._connection.call("DELETE", path)
        except ServiceError as error:
            if error.code != code_if_gone:
                raise


def _given(query: Mapping[str, object]) -> dict[str, str]:
    return {name: str(value) for name, value in query.items() if value is not None}


def _path(job_id: UUID | str) -> str:
    return f"/v1/jobs/{_uuid(job_id)}"


def _history_path(history_id: UUID | str) -> str:
    return f"/v1/histories/{_uuid(history_id, 'history')}"


def _uuid(given: UUID | str, of: str = "job") -> UUID:
    try:
        return UUID(str(given))
    except ValueError:
        raise ValueError(f"A {of}'s id is a UUID, not {given!r:.80}") from None


def _headers(body: bytes, media_type: str) -> dict[str, str]:
    packing = {"Content-Encoding": "gzip"} if body.startswith(GZIP_MAGIC) else {}
    return {"Content-Type": media_type} | packing


def _body(request: Request | Mapping[str, Any] | bytes) -> bytes:
    if isinstance(request, Request):
        body = request.model_dump_json(exclude_unset=True).encode()
    elif isinstance(request, Mapping):
        body = to_json(dict(request))
    elif isinstance(request, bytes):
        body = request
    else:
        raise TypeError(f"A request is a Request, a dict or bytes, not {type(request).__name__}")
    if len(body) < _WORTH_GZIP_BYTES or body.startswith(GZIP_MAGIC):
        return body
    return gzip.compress(body, compresslevel=3)
