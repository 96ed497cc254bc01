"""The book's Sphinx extension."""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from crmbook import assets, cover, downloads, execution, launch, links, maths, search


def setup(app: Sphinx) -> ExtensionMetadata:
    # Sphinx reads every page again when this value changes.
    app.add_config_value("crmlib_digest", "", "env")
    app.add_config_value("crmlib_has_pdf", False, "env")
    app.add_config_value("crmlib_targets", {}, "html")
    app.connect("config-inited", execution.tie_cache_to_library)
    app.connect("config-inited", assets.use_lighter_layout)
    app.connect("config-inited", launch.configure_buttons)
    app.connect("config-inited", downloads.find_pdf)
    app.connect("config-inited", links.list_targets)
    app.connect("builder-inited", execution.run_stale_notebooks)
    app.connect("html-page-context", assets.move_images_to_files)
    app.connect("html-page-context", links.add_links)
    app.connect("html-page-context", launch.link_stills)
    app.connect("html-page-context", search.add_scripts)
    # The theme makes its buttons at priority 501.
    app.connect("html-page-context", launch.add_launch_buttons, priority=600)
    app.connect("html-page-context", downloads.add_download_buttons, priority=600)
    app.connect("html-page-context", assets.drop_unused_scripts, priority=900)
    app.connect("build-finished", assets.empty_icon_script)
    app.connect("build-finished", downloads.write_downloads)
    app.connect("build-finished", search.write_sections)
    app.connect("doctree-read", maths.keep_own_tags)
    app.add_directive("cover", cover.Cover)
    app.add_directive("downloads", downloads.Downloads)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
