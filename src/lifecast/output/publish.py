"""A document's files."""

from pathlib import Path

from lifecast.output.document import Document
from lifecast.output.figures import write_pictures
from lifecast.output.page import write_page


def publish(folder: Path, document: Document, *, pdf: bool = False) -> None:
    """figures/, report.html and, if asked for, report.pdf."""
    write_pictures(folder, document.pictures())
    write_page(folder / "report.html", document)
    if pdf:
        from lifecast.output.pdf import write_pdf

        write_pdf(folder / "report.pdf", document)
