"""Run the notebooks on all cores, and again whenever the library changes."""

import hashlib
import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ExtensionError
from sphinx.util import logging
from traitlets.config import Config as KernelConfig

import crmlib
from crmlib.core.cpu_count import usable_cores
from crmlib.viz.figures import SITE_VARIABLE

_LOGGER = logging.getLogger(__name__)
_KERNEL_SETTINGS = {
    SITE_VARIABLE: "1",
    "CRMLIB_CLAIMS": "1",
    "TQDM_DISABLE": "1",
    # One notebook runs on each core already.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


def digest(library: Path, data: Path) -> str:
    """Fingerprint all that a figure depends on besides its own notebook."""
    fingerprint = hashlib.sha256(" ".join(map(version, ["numpy", "scipy", "matplotlib"])).encode())
    for path in [*sorted(library.rglob("*.py")), *sorted(data.glob("*.*"))]:
        if path.is_file():
            fingerprint.update(path.name.encode() + path.read_bytes())
    return fingerprint.hexdigest()[:16]


def tie_cache_to_library(app: Sphinx, config: Config) -> None:
    """Give each state of the library a cache of its own, and discard the others."""
    config.crmlib_digest = digest(Path(crmlib.__file__).parent, app.srcdir / "chapters" / "data")
    cache = app.outdir.parent / ".jupyter_cache" / config.crmlib_digest
    for other in cache.parent.glob("*/"):
        if other != cache:
            shutil.rmtree(other)
    config.nb_execution_cache_path = str(cache)
    os.environ.update(_KERNEL_SETTINGS)


def run_stale_notebooks(app: Sphinx) -> None:
    """Fill the cache that MyST-NB is about to read, which it would do one page at a time."""
    cache = get_cache(app.config.nb_execution_cache_path)
    stale = {}
    for path in sorted((app.srcdir / "chapters").glob("*.ipynb"), reverse=True):
        notebook = nbformat.read(path, as_version=4)
        try:
            cache.match_cache_notebook(notebook)
        except KeyError:
            stale[path] = notebook
    failures = []
    with ThreadPoolExecutor(min(usable_cores(), 4)) as pool:
        for path, failure in zip(stale, pool.map(_run, stale, stale.values()), strict=True):
            if failure is None:
                bundle = CacheBundleIn(stale[path], str(path))
                cache.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)
            else:
                failures.append(f"{path.name}: {failure}")
    if failures:
        raise ExtensionError("\n".join(failures))


def _run(path: Path, notebook: nbformat.NotebookNode) -> CellExecutionError | None:
    start = time.perf_counter()
    with TemporaryDirectory() as sockets:
        # Local sockets, where there are any, open no port and cannot race for one.
        channel = {} if os.name == "nt" else {"transport": "ipc", "ip": f"{sockets}/kernel"}
        client = NotebookClient(
            notebook,
            timeout=1800,
            record_timing=False,
            config=KernelConfig(KernelManager=KernelConfig(channel)),
        )
        try:
            client.execute(cwd=str(path.parent))
        except CellExecutionError as error:
            return error
    _LOGGER.info("ran %s in %.0f s", path.name, time.perf_counter() - start)
    return None
