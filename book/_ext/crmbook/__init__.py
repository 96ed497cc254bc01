"""The book's Sphinx extension."""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from crmbook import assets, cover, execution, launch, maths


def setup(app: Sphinx) -> ExtensionMetadata:
    # Sphinx reads every page again when this value changes.
    app.add_config_value("crmlib_digest", "", "env")
    app.connect("config-inited", execution.tie_cache_to_library)
    app.connect("config-inited", launch.configure_buttons)
    app.connect("builder-inited", execution.run_stale_notebooks)
    app.connect("html-page-context", assets.move_images_to_files)
    app.connect("html-page-context", assets.drop_unused_scripts, priority=900)
    app.connect("build-finished", assets.empty_icon_script)
    app.connect("doctree-read", maths.keep_own_tags)
    app.add_directive("cover", cover.Cover)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
