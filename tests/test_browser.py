import pytest

import jupyter_lab
from harness import NOTEBOOKS

pytestmark = pytest.mark.skipif(not jupyter_lab.BROWSER, reason="no Chromium or Chrome on the PATH")
PIXELS = """image => { const canvas = document.createElement('canvas');
    canvas.getContext('2d').drawImage(image, 0, 0, 300, 150); return canvas.toDataURL() }"""
TOO_WIDE = """panel => [...panel.querySelectorAll('.widget-label, .widget-readout'), panel,
    panel.closest('.jp-OutputArea-output'), panel.closest('.jp-WindowedPanel-outer')]
    .filter(part => part.scrollWidth > part.clientWidth + 1).map(part => part.innerText)"""


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with (
        jupyter_lab.serve(tmp_path_factory.mktemp("lab") / "workbook") as address,
        jupyter_lab.chromium() as browser,
    ):
        yield browser, address


def test_lab_opens_on_notebook_00(lab):
    browser, address = lab
    page = browser.new_page()
    page.goto(address())
    heading = page.locator(".jp-Notebook h1").first
    assert heading.inner_text(timeout=120_000).startswith("00 Start here")
    page.close()


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_a_slider_in_every_panel_changes_the_picture(lab, key, default_run):
    with jupyter_lab.run_notebook(*lab, NOTEBOOKS[key].name) as page:
        seen = 0
        for panel in jupyter_lab.panels(page):
            before = panel.locator("img").evaluate(PIXELS)
            jupyter_lab.press(page, panel, "ArrowRight")
            assert panel.locator("img").evaluate(PIXELS) != before
            assert "⚠" not in panel.inner_text()
            assert panel.evaluate(TOO_WIDE) == []
            seen += 1
        assert seen == len(default_run(key)[0].panels)
        stored = page.evaluate("jupyterapp.shell.currentWidget.content.model.toJSON().cells")
        assert {o["output_type"] for cell in stored for o in cell.get("outputs", [])} == {
            "display_data"
        }


def test_a_burst_of_moves_queues_no_stale_frames(lab):
    with jupyter_lab.run_notebook(*lab, NOTEBOOKS["00"].name) as page:
        panel = next(jupyter_lab.panels(page))
        panel.evaluate(
            """async panel => {
                window.frames_drawn = 0;
                panel.addEventListener('load', () => window.frames_drawn++, true);
                const key = () => new KeyboardEvent('keydown', {key: 'ArrowRight'});
                const handle = panel.querySelector('.noUi-handle');
                for (let move = 0; move < 30; move++) handle.dispatchEvent(key());
                // The kernel answers in order, so it has drawn every frame once it answers this.
                const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
                for (let i = 0; i < 5; i++) await kernel.requestExecute({code: ''}).done;
            }"""
        )
        assert 1 <= page.evaluate("window.frames_drawn") <= 4
        moved = panel.locator("img").evaluate(PIXELS)
        jupyter_lab.press(page, panel, "ArrowLeft")
        jupyter_lab.press(page, panel, "ArrowRight")
        assert panel.locator("img").evaluate(PIXELS) == moved
