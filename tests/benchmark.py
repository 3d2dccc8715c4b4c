"""Run benchmarks by name; docs/benchmarks.md has the method and the results.

uv run --group peers python tests/benchmark.py NAME ...
"""

import importlib
import sys
from pathlib import Path

if __name__ == "__main__":
    known = sorted(
        {file.stem for file in Path(__file__).with_name("benchmarks").glob("*.py")} - {"measuring"}
    )
    if not sys.argv[1:] or set(sys.argv[1:]) - set(known):
        sys.exit(f"Name one or more of: {', '.join(known)}")
    for name in sys.argv[1:]:
        print(f"\n# {name}")
        importlib.import_module(f"benchmarks.{name}").main()
