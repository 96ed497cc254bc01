"""The package as a user gets it: in an environment of its own, away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
import venv
from urllib.parse import urlparse
from urllib.request import url2pathname
from zipfile import ZipFile

import pytest
from notebooks import CHAPTERS, cell_with


def run(*command, cwd, check=True):
    done = subprocess.run(
        [str(word) for word in command], cwd=cwd, capture_output=True, text=True, check=False
    )
    assert not (check and done.returncode), done.stdout + done.stderr
    return done


def remove_code(path):
    notebook = json.loads(path.read_text(encoding="utf-8"))
    notebook["cells"] = [cell for cell in notebook["cells"] if cell["cell_type"] != "code"]
    path.write_text(json.dumps(notebook), encoding="utf-8")


@pytest.fixture(scope="module")
def sources(root, tmp_path_factory):
    """A git repository holding the working tree, and a wheel built from it."""
    folder = tmp_path_factory.mktemp("sources")
    repository = folder / "repository"
    shutil.copytree(
        root,
        repository,
        ignore=shutil.ignore_patterns(".venv", ".git", "_build", ".*_cache", "__pycache__"),
    )
    author = [
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "-c",
        "commit.gpgsign=false",
    ]
    for step in (["init"], ["add", "."], [*author, "commit", "-m", "Test"]):
        run("git", *step, cwd=repository)
    run(sys.executable, "-m", "build", "--outdir", folder, repository, cwd=folder)
    # The pip that comes with Python 3.11 refuses a git address with no host.
    address = repository.as_uri().replace("file://", "git+file://localhost")
    return {"git": address, "wheel": next(folder.glob("*.whl")).as_uri()}


@pytest.mark.slow
def test_git_and_the_wheel_install_the_same_files(sources, tmp_path):
    """So the next test, which builds the book once, speaks for both."""

    def installed(origin):
        options = ["--no-deps", "--no-compile", "--target", origin]
        run(sys.executable, "-m", "pip", "install", *options, sources[origin], cwd=tmp_path)
        return {
            path.relative_to(tmp_path / origin).as_posix(): path.read_bytes()
            for path in (tmp_path / origin).rglob("*")
            # These two record where the package came from.
            if path.is_file() and path.name not in ("direct_url.json", "RECORD")
        }

    wheel, git = installed("wheel"), installed("git")
    assert "crmlib/_book/_config.yml" in wheel
    assert [name for name in wheel | git if wheel.get(name) != git.get(name)] == []


@pytest.mark.slow
def test_both_commands_work_from_an_installed_copy(sources, tmp_path, monkeypatch, full_sweeps):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    # Nothing is compiled on installing, so each kernel would compile SciPy afresh.
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    venv.create(tmp_path / "env", with_pip=True)
    tools = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    install = [tools / "python", "-m", "pip", "install", "--no-compile"]
    run(*install, f"crmlib @ {sources['wheel']}", cwd=tmp_path)

    run(tools / "crmlib", "course", "course", cwd=tmp_path)
    assert sorted(path.name for path in tmp_path.glob("course/*.ipynb")) == [
        path.name for path in CHAPTERS
    ]
    sample = "course/data/made-up-consumption.csv"
    reading = f"import crmlib.viz; print(crmlib.read_matrix({sample!r}))"
    assert "starch" in run(tools / "python", "-c", reading, cwd=tmp_path).stdout
    (tmp_path / "in").mkdir()
    shutil.copy(tmp_path / "course" / CHAPTERS[2].name, tmp_path / "in")
    run(tools / "crmlib", "grade", "in", cwd=tmp_path)
    assert (tmp_path / "in" / "grades.csv").read_text().count("not attempted yet") == 2
    refusal = run(tools / "crmlib", "book", "site", cwd=tmp_path, check=False)
    assert refusal.returncode == 1
    assert "crmlib[book]" in refusal.stderr
    assert not (tmp_path / "site").exists()

    run(*install, f"crmlib[book] @ {sources['git']}", cwd=tmp_path)
    # The checkout's build has run every chapter. The sample is the one that reads packaged tables.
    executed = CHAPTERS if full_sweeps else [CHAPTERS[10]]
    (installed,) = (tmp_path / "env").glob("[Ll]ib/**/crmlib/_book/chapters")
    for chapter in set(CHAPTERS) - set(executed):
        remove_code(installed / chapter.name)
    run(tools / "crmlib", "book", "site", cwd=tmp_path)
    assert (tmp_path / "site" / "index.html").is_file()
    for chapter in CHAPTERS:
        page = tmp_path / "site" / "chapters" / f"{chapter.stem}.html"
        has_explorer = 'class="crm-figure explorer"' in page.read_text(encoding="utf-8")
        assert has_explorer == (chapter in executed)

    # With the library gone, the site's zip alone brings it back, through a chapter's first cell.
    run(tools / "python", "-m", "pip", "uninstall", "--yes", "crmlib", cwd=tmp_path)
    with ZipFile(tmp_path / "site" / "course.zip") as archive:
        archive.extractall(tmp_path / "unzipped")
    folder = tmp_path / "unzipped" / "course"
    (wheel,) = folder.glob("*.whl")
    instructions = (folder / "README.txt").read_text()
    # Debian and Homebrew refuse to install outside a virtual environment.
    steps = ["-m venv .venv", "activate", f"pip install {wheel.name} "]
    assert sorted(steps, key=instructions.index) == steps
    with ZipFile(wheel) as offered, ZipFile(url2pathname(urlparse(sources["wheel"]).path)) as built:
        assert sorted(offered.namelist()) == sorted(built.namelist())
    setup = cell_with(folder / executed[0].name, "find_spec")
    reading = reading.replace("course/data", "data")
    assert "starch" in run(tools / "python", "-c", f"{setup}\n{reading}", cwd=folder).stdout


def test_the_numerics_load_no_plotting_library(tmp_path):
    script = (
        "import sys; from crmlib import competition, inflow, liebig, reciprocity, syntrophy;"
        "print(sorted({'matplotlib', 'ipywidgets', 'IPython'} & set(sys.modules)))"
    )
    assert run(sys.executable, "-c", script, cwd=tmp_path).stdout.strip() == "[]"
