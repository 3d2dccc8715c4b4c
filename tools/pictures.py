"""Photograph a panel and a report, for the README. Needs Chromium, and the book built in DIR.

uv run python tools/pictures.py DIR
"""

import shutil
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from windrel import analyses
from windrel.workbook import SHIPPED


def photograph_panel(browser: Browser, book: Path) -> None:
    page = browser.new_page(viewport={"width": 760, "height": 1200}, device_scale_factor=1.5)
    page.goto((book / "notebooks/04_fault_tree_bdd.html").as_uri())
    page.locator("form.panel").first.screenshot(path=SHIPPED / "figures/panel.png")


def photograph_report(browser: Browser) -> None:
    with tempfile.TemporaryDirectory() as out:
        analyses.stop_log(merge_gap_h=1).save(out)
        page = browser.new_page(viewport={"width": 820, "height": 900})
        page.goto(Path(out, "report.html").as_uri())
        page.screenshot(path=SHIPPED / "figures/report.png")


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        photograph_panel(chromium, Path(sys.argv[1]).resolve())
        photograph_report(chromium)
