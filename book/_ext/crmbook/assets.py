"""Keep pages light: images in files of their own, and no script that is not used."""

import base64
import hashlib
import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

_EMBEDDED = re.compile(r"data:image/webp;base64,([A-Za-z0-9+/=]+)")
# Thebe throws an error on every page, and sphinx-design is merely heavy.
_UNUSED = re.compile(r"thebe|THEBE|sphinx-design|design-tabs")


def move_images_to_files(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    """Replace each embedded image by a link, so that a frame loads only when it is wanted."""

    def save(match: re.Match[str]) -> str:
        image = base64.b64decode(match[1])
        path = app.outdir / "_images" / f"{hashlib.sha256(image).hexdigest()[:20]}.webp"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(image)
        return context["pathto"](f"_images/{path.name}", resource=True)

    if "body" in context:
        context["body"] = _EMBEDDED.sub(save, context["body"])


def use_lighter_layout(app: Sphinx, config: Config) -> None:
    """Add the template that leaves out what the theme writes into every page's head."""
    config.templates_path = [*config.templates_path, str(Path(__file__).parent / "templates")]


def empty_icon_script(app: Sphinx, error: Exception | None) -> None:
    """Save 1.5 MB: the theme always links a script of icons that it also has as a web font."""
    script = app.outdir / "_static" / "scripts" / "fontawesome.js"
    if script.exists():
        script.write_text("// The icons come from the web font.\n")


def drop_unused_scripts(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    """Remove the files of extensions that Jupyter Book always loads and this book never uses."""
    for kind in ("script_files", "css_files"):
        context[kind] = [
            asset
            for asset in context[kind]
            if not _UNUSED.search(f"{asset.filename} {asset.attributes.get('body', '')}")
        ]
