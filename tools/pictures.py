"""Photograph the top of notebook 06's report, for the README. Needs Chromium.

uv run python tools/picture_report.py
"""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from windrel.cli import notebooks, run
from windrel.workbook import SHIPPED


def main() -> None:
    with tempfile.TemporaryDirectory() as out:
        run.run(notebooks.find(["06"]), {"merge_gap_h": 1}, Path(out), None)
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 820, "height": 900})
            page.goto(Path(out, "06/report.html").as_uri())
            page.screenshot(path=SHIPPED / "figures/report.png")


if __name__ == "__main__":
    main()
