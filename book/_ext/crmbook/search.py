"""Give the search page the text of every section.

Sphinx's own search finds only pages, quotes raw TeX, and quotes nothing without a server.
"""

import json
import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import urljoin

from bs4 import BeautifulSoup
from bs4.element import Tag
from sphinx.application import Sphinx

_SECTIONS = "search-sections.js"
_GLOSSARY, _GLOSSARY_ROWS = "book/glossary", "#from-this-book-to-the-papers tbody tr"
_NOT_PROSE = (
    "pre, div.math, .headerlink, .verdict, .still, summary, .cell_output :not(figure) > table, "
    ".in-notebook, .crm-guess, .crm-reasons"
)
_SENTENCE_END = re.compile(r"(?<=[.?])(?<![A-Z]\.)(?<!Eq\.)(?<!Fig\.) (?=[A-Z])")


def add_scripts(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    """Load the sections, the script that searches them, and MathJax for the excerpts."""
    if page == "search":
        for script in (app.config.mathjax_path, f"../{_SECTIONS}", "search.js"):
            app.add_js_file(script, loading_method="defer")


def write_sections(app: Sphinx, error: Exception | None) -> None:
    """Read the finished pages, as an incremental build sees only those that changed."""
    if error is not None or app.builder.format != "html":
        return
    sections: list[dict[str, Any]] = []
    terms: list[dict[str, Any]] = []
    for page in sorted(app.env.found_docs):
        url = f"{page}.html"
        html = (app.outdir / url).read_text(encoding="utf-8")
        article = BeautifulSoup(
            html[html.index("<article") : html.rindex("</article>")], "html.parser"
        )
        for lead_in in article.select("p:has(+ div.math)"):
            lead_in.append(" …")
        for element in article.select(_NOT_PROSE):
            element.extract()
        if page == _GLOSSARY:
            terms += (_term(row, url) for row in article.select(_GLOSSARY_ROWS))
        else:
            sections += _sections(article, url)
    index = json.dumps({"sections": sections, "terms": terms}, ensure_ascii=False)
    (app.outdir / _SECTIONS).write_text(f"const BOOK = {index};\n", encoding="utf-8")


def _term(row: Tag, url: str) -> dict[str, Any]:
    term, others, meaning = map(_text, row("td"))
    return {
        "url": urljoin(url, str(row.select("a")[0]["href"])),
        "names": [term, *filter(None, others.split("; "))],
        "meaning": meaning,
    }


def _sections(article: Tag, url: str) -> Iterator[dict[str, Any]]:
    title = _text(article.select("h1")[0])
    # Innermost first, so that each is taken out of the section that holds it.
    for section in reversed(article.select("section, dl.py")):
        heading = section.extract().select("h1, h2, h3, h4, dt")[0]
        anchor = section.get("id") or heading.get("id")
        rows = [" · ".join(map(_text, row.extract()("td"))) for row in section.select("tbody tr")]
        paragraphs = map(_text, section.select("p:not(th p), figcaption"))
        sentences = [sentence for text in paragraphs for sentence in _SENTENCE_END.split(text)]
        yield {
            "url": f"{url}#{anchor}",
            "page": title,
            "heading": anchor if heading.name == "dt" else _text(heading),
            "sentences": sentences + rows,
        }


def _text(element: Tag) -> str:
    return " ".join(element.get_text().split())
