"""Find a browser that Playwright can drive."""

import os
import shutil

_CANDIDATES = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
)


def find_chromium() -> str | None:
    """Return the browser named by ``CHROMIUM``, or else an installed Chromium or Chrome."""
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else _CANDIDATES
    return next(filter(None, map(shutil.which, names)), None)
