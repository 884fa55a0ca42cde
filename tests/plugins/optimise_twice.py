"""Has the PDF optimised twice, as OCRmyPDF does when a PDF/A fails its last check."""

from ocrmypdf import hookimpl

calls = []


@hookimpl(wrapper=True)
def optimize_pdf(input_pdf, output_pdf, context, executor, linearize):
    result = yield
    calls.append(input_pdf)
    if len(calls) == 1:
        context.plugin_manager.optimize_pdf(
            input_pdf=input_pdf,
            output_pdf=output_pdf,
            context=context,
            executor=executor,
            linearize=linearize,
        )
    return result
