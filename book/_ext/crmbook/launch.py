"""Point the Binder, Colab and repository buttons at wherever this copy of the book is hosted."""

from pathlib import PurePosixPath
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

from crmlib.course.hosting import branch, repository_url
from crmlib.viz.figures import LIVE_LINK

# Binder's postBuild writes a folder of this name, and the workflow publishes a branch.
_HANDOUTS = "handouts"


def configure_buttons(app: Sphinx, config: Config) -> None:
    """Link to the repository, if there is one."""
    url = repository_url(app.srcdir)
    config.html_theme_options.update(
        repository_url=url or "",
        repository_branch=branch(),
        use_repository_button=url is not None,
        launch_buttons={},
    )


def link_stills(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    """Link each still to its notebook: on Binder or, for a book that is not hosted, to download."""
    if not page.startswith("chapters/"):
        return
    if url := app.config.html_theme_options["repository_url"]:
        target = f'href="{_addresses(url, page)[0]}"'
    else:
        target = f'href="{context["pathto"](f"_sources/{page}.ipynb", resource=True)}" download'
    opening = LIVE_LINK.split("{}")[0]
    context["body"] = context["body"].replace(opening, opening.replace('href="#"', target))


def add_launch_buttons(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    """Launch the student's copy of a chapter. The theme's own buttons would open its source."""
    url = app.config.html_theme_options["repository_url"]
    if not url or not page.startswith("chapters/"):
        return
    binder, colab = _addresses(url, page)
    links = [
        {"type": "link", "text": name, "url": link, "icon": f"_static/images/{logo}"}
        for name, link, logo in [
            ("Binder", binder, "logo_binder.svg"),
            ("Colab", colab, "logo_colab.png"),
        ]
    ]
    group = {"type": "group", "tooltip": "Run this chapter", "icon": "fas fa-rocket"}
    context["header_buttons"].insert(0, group | {"buttons": links, "label": "launch-buttons"})


def _addresses(url: str, page: str) -> tuple[str, str]:
    project, file = url.removeprefix("https://github.com/"), f"{PurePosixPath(page).name}.ipynb"
    return (
        f"https://mybinder.org/v2/gh/{project}/{branch()}?urlpath=lab/tree/{_HANDOUTS}/{file}",
        f"https://colab.research.google.com/github/{project}/blob/{_HANDOUTS}/{file}",
    )
