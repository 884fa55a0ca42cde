"""Note the run's work folder, and close its records when no PDF is made: no hook follows then."""

from collections.abc import Iterable
from contextlib import nullcontext
from typing import Any

from ocrmypdf import Executor, PageContext

from . import state
from .records import close_records


class ReportingExecutor(Executor):
    """Runs all tasks on the executor that OCRmyPDF would have used."""

    def __init__(self, executor: Executor) -> None:
        self._executor, self.pbar_class = executor, executor.pbar_class

    def __call__(self, *, task_arguments: Iterable[Any] | None = None, **rest: Any) -> None:
        pages: list[PageContext] = []

        def noted(arguments: Any) -> Any:
            if not pages and arguments and isinstance(arguments[0], PageContext):
                pages.append(arguments[0])
            return arguments

        from .threads import one_thread

        # A worker that is forked while the host's OpenCV threads live waits for them for ever.
        with nullcontext() if rest["use_threads"] else one_thread():
            self._executor(task_arguments=task_arguments and map(noted, task_arguments), **rest)
        for page in pages:
            state.run.folder = page.work_folder
            if page.options.output_type == "none":
                close_records(page.options, page.work_folder, page.origin)

    def _execute(self, **arguments: Any) -> None:
        self._executor._execute(**arguments)
