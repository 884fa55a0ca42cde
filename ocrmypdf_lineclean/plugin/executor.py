"""Write the report when no PDF is made. OCRmyPDF then calls no hook after the last page."""

from collections.abc import Iterable
from typing import Any

from ocrmypdf import Executor, PageContext

from .options import settings_of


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

        self._executor(task_arguments=task_arguments and map(noted, task_arguments), **rest)
        for page in pages:
            if page.options.output_type == "none" and (folder := settings_of(page.options).report):
                from ..report.writing import write_report

                write_report(page.options.input_file, page.work_folder, page.origin, folder)

    def _execute(self, **arguments: Any) -> None:
        self._executor._execute(**arguments)
