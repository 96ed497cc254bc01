"""Point the Binder and repository buttons at wherever this copy of the book is hosted."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config


def repository_url(source: Path) -> str | None:
    """Return the book's address on GitHub, if it has one, without any credentials."""
    address = os.environ.get("CRMLIB_REPOSITORY_URL", "")
    if not address and "GITHUB_REPOSITORY" in os.environ:
        address = f"github.com/{os.environ['GITHUB_REPOSITORY']}"
    # An installed copy may sit inside somebody else's repository.
    if not address and (source / ".git").exists() and shutil.which("git"):
        command = ["git", "-C", str(source), "remote", "get-url", "origin"]
        address = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    match = re.search(r"github\.com[:/]([\w.-]+/[\w.-]+?)(\.git)?/?$", address.strip())
    return f"https://github.com/{match[1]}" if match else None


def configure_buttons(app: Sphinx, config: Config) -> None:
    """Offer Binder only when there is a repository for it to launch."""
    url = repository_url(app.srcdir)
    binder = {"binderhub_url": "https://mybinder.org", "notebook_interface": "jupyterlab"}
    config.html_theme_options.update(
        repository_url=url or "",
        repository_branch=os.environ.get("CRMLIB_REPOSITORY_BRANCH", "main"),
        use_repository_button=url is not None,
        launch_buttons=binder if url else {},
    )
