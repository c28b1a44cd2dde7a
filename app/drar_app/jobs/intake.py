"""From a body to a queued job, for the API and the console alike."""

import hashlib
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated
from uuid import UUID

from anyio import to_thread
from fastapi import Depends

from drar_app.checks import tasks
from drar_app.checks.history_source import histories_from
from drar_app.http.body import Body
from drar_app.http.context import CurrentContext
from drar_app.jobs.dependencies import Jobs
from drar_app.jobs.submission_query import SubmissionQuery
from drar_app.logs import add_log_fields
from drar_app.settings import Limits
from drar_documents.job import Job

_Continuing = Callable[[bytes, str, bytes, Limits], tasks.CheckedRequest]


@dataclass
class _Intake:
    jobs: Jobs
    context: CurrentContext
    query: SubmissionQuery

    async def submit(self, body: Body, key: str | None = None) -> Job:
        check = partial(self.context.checks.run, tasks.check, body.file, quick=body.is_small)
        return await self.queue(body.sha256, check, key)

    async def revise(self, parent: UUID, patch: Body, key: str | None = None) -> Job:
        async def check() -> tasks.CheckedRequest:
            result = await to_thread.run_sync(self.jobs.result_to_revise, parent)
            request = await to_thread.run_sync(self.jobs.gzipped_request, parent)
            return await self.context.checks.run(partial(tasks.revise, request, result), patch.file)

        # The same patch on another job is another submission.
        sha256 = hashlib.sha256(f"{parent} {patch.sha256}".encode()).hexdigest()
        return await self.queue(sha256, check, key, parent)

    async def continue_plan(
        self,
        parent: UUID,
        body: Body,
        key: str | None = None,
        task: _Continuing = tasks.continue_plan,
    ) -> Job:
        """`task` reads the body, which the console has in a form of its own."""

        async def check() -> tasks.CheckedRequest:
            result = await to_thread.run_sync(self.jobs.result_document, parent)
            request = await to_thread.run_sync(self.jobs.gzipped_request, parent)
            return await self.context.checks.run(partial(task, request, result), body.file)

        sha256 = hashlib.sha256(f"continue {parent} {body.sha256}".encode()).hexdigest()
        return await self.queue(sha256, check, key, parent)

    async def queue(
        self,
        sha256: str,
        check: Callable[[], Awaitable[tasks.CheckedRequest]],
        key: str | None = None,
        parent: UUID | None = None,
    ) -> Job:
        """A repeat gets its earlier job, with nothing checked again."""
        priority, warnings = self.query.priority, list(self.query.warnings)
        job = await to_thread.run_sync(self.jobs.admit, sha256, key)
        if job is None:
            with histories_from(partial(self.jobs.gzipped_history, used_by=parent)):
                checked = await check()
            job = await to_thread.run_sync(self.jobs.submit, checked, sha256, key, parent, priority)
            self.context.job_queued.set()
        add_log_fields(job_id=job.id)
        if priority not in (None, job.priority):
            warnings.append(f"The job was made by an earlier call, and stays {job.priority}.")
        return job.model_copy(update={"warnings": warnings})


Intake = Annotated[_Intake, Depends()]
