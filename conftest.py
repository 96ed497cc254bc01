"""The chapters check their claims only when asked to, and the tests ask by default."""

import os

os.environ.setdefault("CRMLIB_CLAIMS", "1")
