"""A student's hour in real JupyterLab."""

import json
import os
import re
import secrets
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow

NOTEBOOK = "jupyterapp.shell.currentWidget"
IS_IDLE = (
    "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
)
SHOW = """async words => {
    const notebook = jupyterapp.shell.currentWidget.content;
    notebook.activeCellIndex = notebook.widgets.findIndex(
        cell => cell.model.sharedModel.getSource().includes(words));
    await notebook.scrollToItem(notebook.activeCellIndex, 'start');
}"""


@pytest.fixture
def lab(chromium, root, tmp_path):
    """Serve what Binder would. Return the primer's address, and its file."""
    tools = {"PATH": os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]}
    subprocess.run(["bash", root / "postBuild"], cwd=tmp_path, env=os.environ | tools, check=True)
    # With every cell in the page, an error anywhere can be seen.
    settings = tmp_path / "config/lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    token, runtime = secrets.token_hex(16), tmp_path / "runtime"
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--IdentityProvider.token={token}",
        "--LabApp.expose_app_in_browser=True",
        # These three would go online.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    folders = {
        f"JUPYTER_{kind.upper()}_DIR": str(tmp_path / kind)
        for kind in ("runtime", "config", "data")
    }
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | folders) as server:
        try:
            deadline = time.monotonic() + 120
            while not list(runtime.glob("jpserver-*-open.html")):
                assert server.poll() is None
                assert time.monotonic() < deadline
                time.sleep(0.2)
            port = json.loads(next(runtime.glob("jpserver-*.json")).read_text())["port"]
            file = "handouts/01-primer.ipynb"
            yield f"http://127.0.0.1:{port}/lab/tree/{file}?token={token}&reset", tmp_path / file
        finally:
            server.terminate()


def opened(visit, address):
    page = visit(address)
    page.set_default_timeout(120_000)
    page.wait_for_function(IS_IDLE)
    return page


def do(page, command):
    page.evaluate("async name => { await jupyterapp.commands.execute(name); }", command)


def cell_with(page, words):
    page.evaluate(SHOW, words)
    return page.locator(".jp-Cell.jp-mod-active")


def retype(page, words, old, new):
    cell = cell_with(page, words)
    source = page.evaluate(f"{NOTEBOOK}.content.activeCell.model.sharedModel.getSource()")
    assert old in source
    cell.locator(".cm-content").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(source.replace(old, new))
    return cell.locator(".jp-OutputArea")


def assert_no_error(page):
    assert "Take-aways" in page.locator(".jp-Notebook").inner_text()
    text = " ".join(page.locator(".jp-OutputArea").all_inner_texts())
    assert "by hand" in text
    assert [
        word for word in ("Error", "Traceback", "Warning", "Loading widget") if word in text
    ] == []
    assert [problem for problem in page.problems if "outside" in problem] == []


def close_with_its_kernel(page):
    page.evaluate(f"async () => {{ await {NOTEBOOK}.sessionContext.shutdown(); }}")
    page.close()


def test_change_run_explore_answer_save_and_reopen(lab, visit):
    address, file = lab
    patiently = {"timeout": 60_000}
    page = opened(visit, address)
    text = page.locator(".jp-Notebook").inner_text()
    assert "Predict." in text
    assert "First run all the cells" in text
    assert "Draws the explorer of one microbe" in text
    for spoiler in ("Solution", "The resource returns to the same", "Extra inflow raises"):
        assert spoiler not in text

    by_hand = retype(page, "by hand: R*", "outflow = 0.25", "outflow = 0.3")
    do(page, "notebook:run-all-cells")
    expect(cell_with(page, "def euler")).to_contain_text("Not attempted yet", **patiently)
    assert "N* = 0.7\n" in cell_with(page, "by hand: R*").inner_text()
    expect(by_hand).to_be_visible()

    explorer = cell_with(page, "def draw_flask")
    image = explorer.locator("img:visible").last
    first, picture = image.screenshot(), image.get_attribute("src")
    explorer.get_by_role("slider").press("ArrowRight")
    expect(image).not_to_have_attribute("src", picture, **patiently)
    assert image.screenshot() != first
    saved = explorer.locator(".crm-saved")
    expect(saved).to_contain_text("Inflow ρ: 1.02", **patiently)
    expect(saved).to_be_hidden()
    last_picture = saved.locator("img").get_attribute("src")

    feedback = retype(page, "def winner", "...", "np.argmax(efficiency * C - mortality)")
    page.keyboard.press("ControlOrMeta+Enter")
    expect(feedback).to_contain_text("Not yet right: that one grows fastest", **patiently)
    retype(
        page,
        "def winner",
        "argmax(efficiency * C - mortality)",
        "argmax(efficiency * C / mortality)",
    )
    page.keyboard.press("ControlOrMeta+Enter")
    expect(feedback).to_contain_text("Correct", **patiently)
    assert_no_error(page)
    do(page, "docmanager:save")
    page.wait_for_function(f"!{NOTEBOOK}.context.model.dirty")
    close_with_its_kernel(page)

    # The second time it is untrusted, as on another machine, and JupyterLab strips its styles.
    for is_trusted in (True, False):
        page = opened(visit, address)
        explorer = cell_with(page, "def draw_flask")
        expect(explorer).to_contain_text(
            "model not found" if is_trusted else "Controls", **patiently
        )
        expect(explorer.get_by_text("run the cells above, and then this cell")).to_be_visible()
        expect(explorer.locator("img:visible").last).to_have_attribute("src", last_picture)
        expect(cell_with(page, "def winner")).to_contain_text("Correct")
        assert_no_error(page)
        if is_trusted:
            close_with_its_kernel(page)
            file.write_text(file.read_text(encoding="utf-8").replace("Primer", "primer"), "utf-8")

    do(page, "notebook:run-all-cells")
    explorer = cell_with(page, "def draw_flask")
    expect(explorer.get_by_role("slider")).to_be_visible(**patiently)
    expect(explorer.locator(".crm-saved")).to_be_hidden()
    assert_no_error(page)


def test_predict_explore_any_model_and_restart(lab, visit):
    patiently = {"timeout": 60_000}
    page = opened(visit, lab[0])
    do(page, "notebook:run-all-cells")
    expect(cell_with(page, "def euler")).to_contain_text("Not attempted yet", **patiently)

    explorer = cell_with(page, "def draw_flask")
    first, second, *_ = explorer.get_by_role("radio").all()
    first.press("Space")
    page.keyboard.press("ArrowDown")
    expect(second).to_be_checked()
    pick = explorer.locator("li:has(mark:visible)")
    expect(pick).to_have_count(0)
    explorer.get_by_text("Check your prediction").press("Enter")
    expect(pick).to_contain_text(re.compile("Your pick: Between zero and R.. Right."))

    explorer = cell_with(page, "explore(rivals")
    explorer.get_by_text("The code for this model").click()
    code, image = explorer.locator("textarea"), explorer.locator("img.widget-image")
    before, picture = code.input_value(), image.get_attribute("src")
    explorer.get_by_role("slider").first.press("ArrowRight")
    expect(code).not_to_have_value(before, **patiently)
    expect(image).not_to_have_attribute("src", picture, **patiently)
    # A number that lies between the slider's steps must be taken as typed, and kept.
    typed = explorer.locator(".widget-hbox", has_text="Its value")
    typed.get_by_role("spinbutton").fill("1.5")
    page.keyboard.press("Enter")
    expect(code).to_have_value(re.compile("'rival': 1.5}"), **patiently)
    argument = explorer.get_by_label("Change one of")
    for name in ("efficiency", "outflow", "mortality"):
        argument.select_option(name)
        page.wait_for_timeout(1000)
    assert "'rival': 1.5}" in code.input_value()
    explorer.get_by_role("button", name="Reset").click()
    page.wait_for_timeout(2000)
    expect(code).to_have_value(before, **patiently)
    assert_no_error(page)

    notice = "box => getComputedStyle(box, '::before').content"
    box = explorer.locator(".crm-explorer")
    assert "dead" not in box.evaluate(notice)
    page.evaluate(f"async () => {{ await {NOTEBOOK}.sessionContext.restartKernel(); }}")
    expect(image).to_have_css("opacity", "0.3", **patiently)
    assert "This explorer is dead" in box.evaluate(notice)
