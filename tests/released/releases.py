"""Each folder here is the record of one release, named after its commit."""

from pathlib import Path

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.txt"))
