"""Print the built site as one PDF: ``python -m crmbook.printing SITE FILE [PAGE ...]``."""

import io
import re
import sys
from collections.abc import Collection
from pathlib import Path

from playwright.sync_api import Page, sync_playwright
from pypdf import PdfReader

from crmbook.browser import find_chromium

_HERE = Path(__file__).parent
_FOOTER = '<div style="width: 100%; font-size: 8pt; text-align: center" class="pageNumber"></div>'
_NUMBER_CONTENTS = """pages => document.querySelectorAll("main > nav a").forEach(
    link => (link.lastChild.textContent = pages[link.hash.slice(1)]))"""


def print_book(site: Path, target: Path, only: Collection[str] = ()) -> None:
    """Join all or ``only`` some pages in order, with explorers as stills and folds open."""
    chromium = find_chromium()
    if chromium is None:
        sys.exit("Printing needs Chromium or Chrome: install one, or set CHROMIUM to its path.")
    contents = (_HERE.parents[2] / "_toc.yml").read_text(encoding="utf-8")
    names = re.findall(r"(?:root|file): (\S+)", contents)
    if unknown := set(only) - set(names):
        sys.exit(f"_toc.yml has no page {', '.join(sorted(unknown))}.")
    pages = [
        [Path(name).name, (site / f"{name}.html").read_text(encoding="utf-8")]
        for name in names
        if name in only or not only
    ]
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page(color_scheme="light")
        # A chapter has all the styles and MathJax, so it hosts the others.
        page.goto((site.resolve() / f"{names[1]}.html").as_uri())
        page.add_style_tag(path=_HERE / "printing.css")
        page.evaluate((_HERE / "printing.js").read_text(encoding="utf-8"), pages)
        # Only printing shows where each page falls. The numbers then take the place of blanks.
        page.evaluate(_NUMBER_CONTENTS, _first_pages(_print(page, tagged=False)))
        target.write_bytes(_print(page, tagged=True))


def _first_pages(pdf: bytes) -> dict[str, int]:
    """Return the number of the page on which each link's target lies."""
    reader = PdfReader(io.BytesIO(pdf))
    places = {
        name: reader.get_destination_page_number(to)
        for name, to in reader.named_destinations.items()
    }
    return {name.lstrip("/"): index + 1 for name, index in places.items() if index is not None}


def _print(page: Page, *, tagged: bool) -> bytes:
    return page.pdf(
        format="A4",
        margin={"top": "18mm", "bottom": "20mm", "left": "18mm", "right": "18mm"},
        scale=0.8,
        print_background=True,
        display_header_footer=True,
        header_template="<span></span>",
        footer_template=_FOOTER,
        outline=tagged,
        tagged=tagged,
    )


if __name__ == "__main__":
    print_book(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
