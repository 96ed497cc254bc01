"""The built website, in a real browser with the network cut off."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import quote, urlparse
from urllib.request import url2pathname
from zipfile import ZipFile

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from pypdf import PdfReader

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
PAGES = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text())
CHAPTERS = [name for name in PAGES if name.startswith("chapters/")]
PIXELS = """async image => {
    await image.decode();
    return image.naturalWidth ? image.currentSrc : null;
}"""
CUT_OFF = """blocks => blocks
    .filter(block => block.scrollWidth > block.clientWidth)
    .map(block => block.innerText.slice(0, 80))"""
# Measuring the contrast of every repeat of a colour would be half of axe's time.
ONE_TOKEN_OF_EACH_COLOUR = """() => {
    const seen = new Set();
    for (const token of document.querySelectorAll("article pre span")) {
        const block = token.closest(".highlight")?.parentElement.className;
        const look = `${block} ${token.className} ${token.style.cssText}`;
        if (seen.has(look)) token.replaceWith(...token.childNodes);
        else if (/\\w\\w/.test(token.textContent) && token.checkVisibility()) seen.add(look);
    }
    document.body.normalize();
}"""


@pytest.fixture(scope="module")
def site(chromium):
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    # Even a build with nothing to do takes many seconds, and make has just run one.
    if not os.environ.get("CRMLIB_JUST_BUILT"):
        subprocess.run([*command, "build", str(ROOT), "-W", "--keep-going", "-n"], check=True)
    return ROOT / "_build" / "html"


@pytest.fixture
def read(site, visit):
    def open_page(name, **options):
        page = visit((site / f"{name}.html").as_uri(), **options)
        page.evaluate("window.MathJax?.startup?.promise")
        return page

    return open_page


def unfold(page):
    page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")


def accessibility_findings(page, theme):
    assert page.evaluate("document.documentElement.dataset.theme") == theme
    page.evaluate(ONE_TOKEN_OF_EACH_COLOUR)
    page.wait_for_timeout(400)  # Unfolding is animated, and half-faded text has low contrast.
    off_by_default = {
        rule: {"enabled": True} for rule in ("label-content-name-mismatch", "target-size")
    }
    # Preloading styles cannot work from a file, and would count among the page's failed requests.
    options = {"resultTypes": ["violations"], "preload": False, "rules": off_by_default}
    findings = Axe().run(page, options=options).response["violations"]
    return [(f["id"], node["html"][:120]) for f in findings for node in f["nodes"][:3]]


def assert_every_control_changes_its_picture_by_keyboard(page):
    explorers = page.locator(".explorer").all()
    assert len(explorers) >= 2
    for explorer in explorers:
        image = explorer.locator("img")
        for control in explorer.locator("label > :is(input, select)").all():
            count, start = control.evaluate("c => [c.options?.length ?? +c.max + 1, +c.value]")
            key = "ArrowRight" if control.get_attribute("type") == "range" else "ArrowDown"
            control.press("Home")
            seen = []
            for _ in range(count):
                seen.append(image.evaluate(PIXELS))
                control.press(key)
            # Files are named by their content, so different names are different pictures.
            assert len(set(seen) - {None}) == count
            control.press("Home")
            for _ in range(start):
                control.press(key)


# A page takes seconds to typeset, so it is opened once for all the checks that are quick.
@pytest.mark.parametrize("name", PAGES)
def test_page_is_small_self_contained_typeset_and_works(read, name):
    page = read(name, color_scheme="dark")
    files = {
        url2pathname(urlparse(url).path) for url in page.loaded if "mathjax" not in url.lower()
    }
    assert sum(Path(file).stat().st_size for file in files) <= 1_500_000
    if name in CHAPTERS:
        assert_every_control_changes_its_picture_by_keyboard(page)
    unfold(page)
    assert page.locator("article .math:not(:has(mjx-container)), mjx-merror").count() == 0
    assert page.locator("mjx-mtext[style*='red']").count() == 0
    assert page.locator("article pre").evaluate_all(CUT_OFF) == []
    page.set_viewport_size({"width": 390, "height": 900})
    page.wait_for_function("document.documentElement.scrollWidth <= 390", timeout=10_000)
    page.evaluate("document.querySelectorAll('article code').forEach(code => code.remove())")
    prose = page.locator("article :is(p, li, td, summary, figcaption)").all_inner_texts()
    assert [text for text in prose if re.search(r"\$|\\[a-z(]|\*\*", text)] == []
    assert page.problems == []


# Axe takes seconds too, and judges mostly the theme, which all pages of a kind share.
each_page_by_folder = pytest.mark.parametrize(
    ("folder", "name"), [name.split("/") for name in PAGES]
)


@pytest.mark.sweep(1, each="folder")
@each_page_by_folder
def test_page_is_accessible_in_the_dark(read, folder, name):
    page = read(f"{folder}/{name}", color_scheme="dark")
    unfold(page)
    assert accessibility_findings(page, "dark") == []
    assert page.problems == []


@pytest.mark.sweep(1, each="folder")
@each_page_by_folder
def test_page_fits_a_phone_is_accessible_and_its_menu_opens(read, folder, name):
    page = read(f"{folder}/{name}", width=390, color_scheme="light")
    unfold(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert accessibility_findings(page, "light") == []
    link = page.locator(".bd-sidenav a", has_text="Primer").first
    expect(link).not_to_be_in_viewport()
    page.locator(".primary-toggle:visible").first.click()
    expect(link).to_be_in_viewport()
    assert page.problems == []


def test_one_faint_colour_of_code_is_still_found(read):
    page = read(CHAPTERS[-1], color_scheme="light")
    page.add_style_tag(content="article pre .mf { color: #ccc !important; }")
    assert {rule for rule, _ in accessibility_findings(page, "light")} == {"color-contrast"}


def test_a_tap_on_a_phone_shows_a_stacked_frame_and_announces_it(read):
    explorer = read(CHAPTERS[0], width=390, has_touch=True).locator(".explorer").first
    image = explorer.locator("img")
    before = image.evaluate(PIXELS)
    explorer.get_by_label("Inflow").tap(position={"x": 3, "y": 12})
    expect(explorer.locator(".verdict")).to_contain_text("Washout")
    assert image.evaluate(PIXELS) != before
    assert image.evaluate("image => image.naturalHeight > image.naturalWidth")


def test_a_prediction_is_picked_by_keyboard_and_marked_only_after_the_reveal(read):
    page = read(CHAPTERS[0])
    cell = page.locator(".cell:has(.crm-guess)").first
    assert cell.evaluate("cell => cell.previousElementSibling.innerText").startswith("Predict.")
    assert cell.inner_text().strip().startswith("Pick one")
    assert "Show the code. Draws the explorer" in cell.inner_text()
    cell.get_by_role("radio").first.press("Space")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("ArrowDown")
    expect(cell.locator("li:visible")).to_have_count(0)
    cell.get_by_text("Check your prediction").press("Enter")
    expect(cell.locator("li:has(mark:visible)")).to_contain_text("At zero, all eaten. No.")
    expect(page.get_by_text("First run all the cells")).to_be_hidden()


def test_each_open_explorer_is_a_still_that_links_to_its_notebook(site, articles):
    for name in CHAPTERS:
        (link,) = articles[site / f"{name}.html"].select("figure:has(img) a.live-notebook")
        assert link["href"].endswith(f"{Path(name).name}.ipynb")
        assert link["href"].startswith("https://") or (site / "chapters" / link["href"]).is_file()


def test_answers_are_folded_and_the_students_notebook_downloads(read, site):
    page = read(CHAPTERS[0])
    explanation = page.get_by_text("Extra inflow raises the resource")
    expect(explanation).to_be_hidden()
    page.locator("summary", has_text="Explain").first.click()
    expect(explanation).to_be_visible()
    assert "np.argmin(break_even)" not in page.locator("article").inner_text()
    unfold(page)
    assert "np.argmin(break_even)" in page.locator("article").inner_text()
    address = page.locator("a.btn-download-source-button").get_attribute("href")
    notebook = (site / "chapters" / address).read_bytes()
    assert b"Solution" not in notebook
    assert "Primer" in json.loads(notebook)["cells"][0]["source"][0]
    address = page.locator("a", has_text="Whole course").get_attribute("href")
    with ZipFile(site / "chapters" / address) as course:
        assert course.read("course/01-primer.ipynb") == notebook


@pytest.fixture(scope="module")
def articles(site):
    return {
        path: BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser").article
        for path in (site / f"{name}.html" for name in PAGES)
    }


def test_every_mention_is_a_link_to_the_thing_that_it_names(articles):
    linked = 0
    for path, article in articles.items():
        for text in article.find_all(
            string=re.compile(r"\b(Eqs?\. \d+\.\d|(Exercise|Chapter)s? \d)")
        ):
            is_foreign = path.stem in ("sources", "recomputed", "api") and "Chapter" not in text
            if is_foreign or text.find_parent("pre") or text.find_parent(class_="verdict"):
                continue
            link = text.find_parent("a")
            assert link, (path.name, text)
            file, _, anchor = link["href"].partition("#")
            target = articles[(path.parent / file).resolve() if file else path]
            kind, number = re.search(r"(Eq|Exercise|Chapter)\S* (\d+(?:\.\d+)?)", text).groups()
            found = (target.h1 if kind == "Chapter" else target.find(id=anchor)).get_text()
            assert f"\\tag{{{number}}}" in found if kind == "Eq" else found.startswith(number)
            linked += 1
    assert linked > 300


@pytest.mark.parametrize(
    ("page", "text", "end"),
    [
        ("chapters/07-scarcity", "Eq. 6.2", "06-liebig.html#eq-6-2"),
        ("chapters/04-reciprocity", "4.7", "#eq-4-7"),
        ("book/teaching", "12.4", "12-saturation.html#exercise-12-4"),
        ("chapters/11-your-community", "Substitutable.at_equilibrium", "Model.at_equilibrium"),
        ("chapters/13-serial-transfer", "culture.transfer", "api.html#crmlib.culture.transfer"),
        ("book/recomputed", "Eqs. 2.3", None),
    ],
)
def test_particular_links(site, articles, page, text, end):
    links = [a["href"] for a in articles[site / f"{page}.html"]("a") if a.get_text() == text]
    assert links[0].endswith(end) if end else links == []


def test_a_link_opens_the_fold_that_holds_its_equation(site, visit):
    page = visit((site / "chapters" / "12-saturation.html").as_uri() + "#eq-12-6")
    expect(page.locator("#eq-12-6")).to_be_visible()


@pytest.fixture
def search(site, visit):
    def ask(query, **options):
        page = visit(f"{(site / 'search.html').as_uri()}?q={quote(query)}", **options)
        page.wait_for_selector("#search-results [role=status]")
        page.wait_for_function("!document.querySelector('.math:not(:has(mjx-container))')")
        return page

    return ask


@pytest.mark.parametrize(
    ("query", "chapter", "said_there"),
    [
        ("Ks", "01-primer", "K_s"),
        ("μmax", "01-primer", "maximum specific growth rate"),
        ("ZNGI", "06-liebig", "ZNGI"),
        ("priority effects", "06-liebig", "priority effect"),
        ("Wright-Fisher", "13-serial-transfer", "Wright–Fisher"),
        ("dragonfly", "02-competition", "dragonfl"),
        ("cone_fraction", "api", "cone_fraction"),
    ],
)
def test_the_first_result_is_the_section_that_teaches_it(
    site, search, articles, query, chapter, said_there
):
    page = search(query)
    file, anchor = page.locator("#search-results a").first.get_attribute("href").split("#")
    assert Path(file).stem == chapter
    assert said_there in articles[site / file].find(id=anchor).get_text()
    assert page.problems == []


@pytest.mark.parametrize(("width", "theme"), [(390, "light"), (1280, "dark")])
def test_search_results_are_typeset_and_accessible(search, width, theme):
    page = search("resource", width=width, color_scheme=theme)
    assert page.locator("#search-results mjx-container").count() > 5
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert accessibility_findings(page, theme) == []


def test_no_excerpt_has_raw_markup_and_each_leads_to_its_section(site, articles):
    script = (site / "search-sections.js").read_text(encoding="utf-8")
    index = json.loads(script.removeprefix("const BOOK = ").removesuffix(";\n"))
    anchors = {path: {tag["id"] for tag in page(id=True)} for path, page in articles.items()}
    for section in index["sections"]:
        file, anchor = section["url"].split("#")
        assert anchor in anchors[site / file]
        if file.startswith("chapters/"):
            for text in (section["heading"], *section["sentences"]):
                assert not re.search(r"[\\$`]|\*\*|</", re.sub(r"\\\(.*?\\\)", "", text)), text
    assert {term["url"] for term in index["terms"]} <= {s["url"] for s in index["sections"]}


@pytest.mark.parametrize("query", ["the", "<b>xyzzy</b>"])
def test_a_search_for_nothing_says_so(search, query):
    page = search(query)
    expect(page.locator("#search-results")).to_contain_text("No section matches")
    form = page.locator("form.bd-search:visible").first
    icon, box = form.locator("i").first.bounding_box(), form.locator("input").bounding_box()
    padding = form.locator("input").evaluate("box => parseFloat(getComputedStyle(box).paddingLeft)")
    assert icon["x"] + icon["width"] <= box["x"] + padding


def test_the_pdf_holds_every_page_with_stills(site, root, tmp_path, full_sweeps):
    sample = [] if full_sweeps else [*PAGES[:2], "book/notation"]
    names = sample or PAGES
    command = [sys.executable, "-m", "crmbook.printing", site, tmp_path / "book.pdf", *sample]
    subprocess.run(command, cwd=root / "book" / "_ext", check=True)
    pdf = PdfReader(tmp_path / "book.pdf")
    text = " ".join(" ".join(page.extract_text() for page in pdf.pages).split())
    explorers = sum(
        (site / f"{name}.html").read_text(encoding="utf-8").count("figure explorer")
        for name in names
        if name in CHAPTERS
    )
    assert text.count("A still of an explorer") == explorers
    assert "np.argmin(break_even)" in text
    assert r"\tag{" not in text
    assert "Not attempted yet" not in text
    titles = [entry for entry in pdf.outline if not isinstance(entry, list)]
    starts = [pdf.get_destination_page_number(entry) + 1 for entry in titles]
    contents = pdf.pages[starts.pop(1) - 1].extract_text()
    assert [int(number) for number in re.findall(r"(\d+)$", contents, re.MULTILINE)][
        : len(names)
    ] == starts
