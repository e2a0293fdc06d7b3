"""The check run, whose annotations put each finding on its line."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from licet.github.client import Client
from licet.model.tuples import NamedTuple
from licet.reports.annotating import Annotation
from licet.terminal import plain

if TYPE_CHECKING:
    from github.CheckRun import CheckRun as PostedRun

ANNOTATIONS_PER_REQUEST = 50
MAX_ANNOTATIONS = 1000  # 20 requests; a token may make 80 such a minute
MAX_SUMMARY_BYTES = 65_000  # GitHub takes 65,535

_MAX_TITLE_LENGTH = 255
_ANNOTATION_LEVELS = {"error": "failure", "warning": "warning", "notice": "notice"}


class CheckRun(NamedTuple):
    """A check run that is ready to be posted."""

    name: str
    commit: str
    conclusion: str  # success, neutral or failure
    title: str
    summary: str  # in Markdown
    annotations: Sequence[Annotation]

    def post(self, client: Client) -> None:
        """Posts the run with all its annotations. Raises GitHubError if GitHub does not take them.

        The run is created already concluded, so that a failure part way does not leave it in progress for ever.
        """
        run = self._create(client)
        for start in range(ANNOTATIONS_PER_REQUEST, len(self.annotations), ANNOTATIONS_PER_REQUEST):
            self._add_annotations(client, run, start)

    def _create(self, client: Client) -> PostedRun:
        external_id = str(uuid.uuid4())  # tells this run from those of earlier attempts at the job

        def create() -> PostedRun:
            run = client.repository.create_check_run(
                self.name,
                self.commit,
                external_id=external_id,
                status="completed",
                conclusion=self.conclusion,
                output=self._output(start=0),
            )
            if run.id is None:
                raise ValueError("the reply is no check run")
            return run

        def find_created() -> PostedRun | None:
            for run in client.repository.get_commit(self.commit).get_check_runs(check_name=self.name, filter="all"):
                if run.external_id == external_id:
                    return run
            return None

        return client.call("create the check run", create, find_result=find_created)

    def _add_annotations(self, client: Client, run: PostedRun, start: int) -> None:
        """An update adds its annotations to those that the run has, so sending it twice would double them."""

        def update() -> PostedRun:
            run.edit(conclusion=self.conclusion, output=self._output(start))
            return run

        def find_updated() -> PostedRun | None:
            current = client.repository.get_check_run(run.id)
            if current.output.annotations_count > start:
                return current
            return None

        client.call("add annotations to the check run", update, find_result=find_updated)

    def _output(self, start: int) -> dict[str, Any]:
        """Returns a request's `output`, with the batch of annotations that begins at the index `start`."""
        annotations = []
        for annotation in self.annotations[start : start + ANNOTATIONS_PER_REQUEST]:
            if annotation.location is None:
                continue
            line = annotation.location.line or 1
            annotations.append(
                {
                    "path": annotation.location.path,
                    "start_line": line,
                    "end_line": line,
                    "annotation_level": _ANNOTATION_LEVELS[annotation.level],
                    "title": annotation.title,
                    "message": annotation.message,
                }
            )
        return {"title": plain(self.title, _MAX_TITLE_LENGTH), "summary": self.summary, "annotations": annotations}
