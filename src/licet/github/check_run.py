"""The check run, whose annotations put each finding on its line."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from licet.github.client import Client
from licet.reports.annotating import Annotation
from licet.terminal import plain

if TYPE_CHECKING:
    from github.CheckRun import CheckRun as PostedRun

BATCH = 50
MOST_ANNOTATIONS = 1000  # 20 requests; a token may make 80 such a minute
SUMMARY_BYTES = 65_000  # GitHub takes 65,535
_LEVELS = {"error": "failure", "warning": "warning", "notice": "notice"}


class CheckRun(NamedTuple):
    name: str
    commit: str
    conclusion: str
    title: str
    summary: str
    annotations: Sequence[Annotation]

    def post(self, client: Client) -> None:
        """Creates the run already concluded, so that a failure part way leaves none spinning, then adds the rest."""
        run = self._create(client)
        for start in range(BATCH, len(self.annotations), BATCH):
            self._append(client, run, start)

    def _create(self, client: Client) -> PostedRun:
        mark = str(uuid.uuid4())  # tells this run from those of earlier attempts at the job

        def create() -> PostedRun:
            run = client.repository.create_check_run(
                self.name,
                self.commit,
                external_id=mark,
                status="completed",
                conclusion=self.conclusion,
                output=self._output(0),
            )
            if run.id is None:
                raise ValueError("the reply is no check run")
            return run

        def landed() -> PostedRun | None:
            runs = client.repository.get_commit(self.commit).get_check_runs(check_name=self.name, filter="all")
            return next((run for run in runs if run.external_id == mark), None)

        return client.call(create, landed=landed)

    def _append(self, client: Client, run: PostedRun, start: int) -> None:
        # An update adds its annotations to those that the run has.
        client.call(
            lambda: run.edit(conclusion=self.conclusion, output=self._output(start)),
            landed=lambda: client.repository.get_check_run(run.id).output.annotations_count > start or None,
        )

    def _output(self, start: int) -> dict[str, Any]:
        annotations = [
            {
                "path": annotation.location.path,
                "start_line": annotation.location.line or 1,
                "end_line": annotation.location.line or 1,
                "annotation_level": _LEVELS[annotation.level],
                "title": annotation.title,
                "message": annotation.message,
            }
            for annotation in self.annotations[start : start + BATCH]
            if annotation.location
        ]
        return {"title": plain(self.title, 255), "summary": self.summary, "annotations": annotations}
