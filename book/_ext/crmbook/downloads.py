"""What the site offers to take away: one chapter, the whole course, and the printed book."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from docutils import nodes
from hatchling.builders.wheel import WheelBuilder
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.docutils import SphinxDirective

import crmlib
from crmlib.course.export import book_sources, course_files

_ZIP, _PDF = "course.zip", "book.pdf"
_INSTRUCTIONS = """\
Open a terminal in this folder. You need Python 3.11 or later.
The first three lines install the course in a folder of its own, .venv.
Another day, run only the second and the last.

    python3 -m venv .venv
    source .venv/bin/activate
    python -m pip install {wheel} jupyterlab
    python -m jupyterlab 01-primer.ipynb

On Windows, the first two are:

    py -m venv .venv
    .venv\\Scripts\\activate
"""


def _printed(app: Sphinx) -> Path:
    return app.outdir.parent / _PDF


def find_pdf(app: Sphinx, config: Config) -> None:
    """Offer the PDF only if ``make pdf`` has left one beside the site."""
    config.crmlib_has_pdf = _printed(app).is_file()


def _offers(config: Config) -> dict[str, str]:
    return {_ZIP: "the whole course as a zip"} | (
        {_PDF: "the book as a PDF"} if config.crmlib_has_pdf else {}
    )


class Downloads(SphinxDirective):
    """A sentence that links to each download."""

    def run(self) -> list[nodes.Node]:
        root = "../" * self.env.docname.count("/")
        sentence = nodes.paragraph(text="Download ", classes=["downloads"])
        for place, (file, text) in enumerate(_offers(self.config).items()):
            sentence += [nodes.Text(", or ")] * place
            sentence += nodes.reference(text=text, refuri=root + file, internal=True)
        sentence += nodes.Text(".")
        return [sentence]


def add_download_buttons(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    """Add them to the theme's menu, and say which of its entries are for this page alone."""
    for group in context.get("header_buttons", []):
        if group.get("label") == "download-buttons":
            source, printer = group["buttons"][-2:]
            source["text"], printer["text"] = f"This page, {source['text']}", "Print this page"
            group["tooltip"] = "Download"
            group["buttons"] += [
                {"type": "link", "url": context["pathto"](file, 1), "text": text, "icon": icon}
                for file, text, icon in [
                    (_ZIP, "Whole course, .zip", "fas fa-file-zipper"),
                    (_PDF, "Whole book, .pdf", "fas fa-book"),
                ]
                if file in _offers(app.config)
            ]


def write_downloads(app: Sphinx, error: Exception | None) -> None:
    """Write the zip, and put the student's copy behind each chapter's download button."""
    if error is not None or app.builder.name != "html":
        return
    with TemporaryDirectory() as work, ZipFile(app.outdir / _ZIP, "w", ZIP_DEFLATED) as archive:
        wheel = _build_wheel(Path(work))
        archive.writestr("course/README.txt", _INSTRUCTIONS.format(wheel=wheel.name))
        archive.write(wheel, f"course/{wheel.name}")
        for name, content in course_files(solutions=False):
            archive.writestr(f"course/{name}", content)
            if (source := app.outdir / "_sources" / "chapters" / name).is_file():
                source.write_bytes(content)
    if app.config.crmlib_has_pdf:
        shutil.copyfile(_printed(app), app.outdir / _PDF)
    else:
        (app.outdir / _PDF).unlink(missing_ok=True)


def _build_wheel(work: Path) -> Path:
    """Lay the project out afresh, as an installed copy keeps the book inside the package."""
    sources, strays = book_sources(), shutil.ignore_patterns(".*", "__pycache__", "_book")
    for folder in (Path(crmlib.__file__).parent, sources / "book", sources / "chapters"):
        shutil.copytree(folder, work / folder.name, ignore=strays)
    for name in ("pyproject.toml", "README.md", "LICENSE", "_config.yml", "_toc.yml"):
        shutil.copyfile(sources / name, work / name)
    built = WheelBuilder(str(work)).build(directory=str(work / "dist"), versions=["standard"])
    return Path(next(built))
