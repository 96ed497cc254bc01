"""What a reader waits for: builds, notebooks, sliders and page loads."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlparse
from urllib.request import url2pathname

import nbformat
from crmbook.browser import find_chromium
from nbclient import NotebookClient
from playwright.sync_api import sync_playwright

from benchmarks.common import seconds, show

_ROOT = Path(__file__).parents[1]
# Explorers are left anonymous in the chapters, so the kernel is told to remember them.
_REMEMBER = """
import crmlib.viz, time
made, make = [], crmlib.viz.Explorer
crmlib.viz.Explorer = lambda *args, **options: made.append(make(*args, **options)) or made[-1]
started = time.perf_counter()
"""
_MOVE_EVERY_SLIDER = """
import resource, time
from crmlib.viz.live import Screen
ran, waits = time.perf_counter() - started, {True: [0], False: [0]}
for explorer in made:
    screen = Screen(explorer._first[1].wide, "")
    screen.show(box := explorer._widget(screen), [], "", "")
    for widget, control in zip(box.children, explorer._controls.values()):
        steps = control._steps
        for index in [*steps, *((a + b) // 2 for a, b in zip(steps, steps[1:])), widget.index]:
            start = time.perf_counter()
            widget.index = index
            waits[index in steps].append(time.perf_counter() - start)
memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
print(ran, memory, max(waits[True]), max(waits[False]))
"""
_TIME_EVERY_FRAME = """async explorer => {
    const image = explorer.querySelector("img"), waits = [];
    for (const control of explorer.querySelectorAll("input, select")) {
        control.focus();
        await new Promise(done => setTimeout(done, 200));
        for (let value = 0; value < (control.options?.length ?? +control.max + 1); value++) {
            const start = performance.now();
            control.value = value;
            control.dispatchEvent(new Event("input"));
            await image.decode();
            waits.push(performance.now() - start);
        }
    }
    return Math.max(...waits);
}"""


def report() -> None:
    """Print each budget. Memory is read as Linux reports it."""
    _notebooks()
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]
        command += [str(_ROOT), "--path-output", folder, "-W", "-n"]
        for name, budget in (("site build, cold", 240), ("site build, nothing changed", 20)):
            (time,) = seconds(
                lambda: subprocess.run(command, check=True, capture_output=True), repeats=1
            )
            show(name, f"{time:.0f} s", time <= budget)
        _site(Path(folder) / "_build" / "html")


def _notebooks() -> None:
    for path in sorted((_ROOT / "chapters").glob("*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        notebook.cells.insert(0, nbformat.v4.new_code_cell(_REMEMBER))
        notebook.cells.append(nbformat.v4.new_code_cell(_MOVE_EVERY_SLIDER))
        NotebookClient(notebook, timeout=600).execute(
            cwd=str(path.parent), stderr=subprocess.DEVNULL
        )
        time, memory, wait, between = map(float, notebook.cells[-1].outputs[-1].text.split())
        result = f"{time:.0f} s, {memory:.0f} MB, slowest slider {1000 * wait:.0f} ms"
        show(path.name, result, time <= 25 and memory <= 1000 and wait <= 0.3)
        show("  between a slider's steps", f"{1000 * between:.0f} ms", between <= 0.3)


def _site(site: Path) -> None:
    if (chromium := find_chromium()) is None:
        show("site sliders and page weight", "not measured: no Chromium found")
        return
    loaded: list[str] = []
    weights, waits = [], []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.on("request", lambda request: loaded.append(request.url))
        for path in [*site.glob("book/*.html"), *site.glob("chapters/*.html")]:
            loaded.clear()
            page.goto(path.as_uri(), wait_until="networkidle")
            files = {url2pathname(urlparse(url).path) for url in loaded if "mathjax" not in url}
            weights.append(sum(Path(file).stat().st_size for file in files) / 1e6)
            waits += [item.evaluate(_TIME_EVERY_FRAME) for item in page.locator(".explorer").all()]
    show("slowest site slider", f"{max(waits):.0f} ms", max(waits) <= 50)
    show("heaviest page, MathJax aside", f"{max(weights):.2f} MB", max(weights) <= 1.5)
