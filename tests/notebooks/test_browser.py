import json

import pytest

import jupyter_lab
from harness import NOTEBOOKS, own_case

pytestmark = [
    pytest.mark.slow,
    pytest.mark.xdist_group("browser"),
    pytest.mark.skipif(not jupyter_lab.BROWSER, reason="no Chromium or Chrome on the PATH"),
]
PIXELS = """image => { const canvas = document.createElement('canvas');
    canvas.getContext('2d').drawImage(image, 0, 0, 300, 150); return canvas.toDataURL() }"""
TOO_WIDE = """panel => [...panel.querySelectorAll('.widget-label, .widget-readout'), panel,
    panel.closest('.jp-OutputArea-output'), panel.closest('.jp-WindowedPanel-outer')]
    .filter(part => part.scrollWidth > part.clientWidth + 1).map(part => part.innerText)"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("lab") / "workbook"


@pytest.fixture(scope="module")
def lab(folder):
    # This python3 kernel cannot start, and stands first on Jupyter's path.
    (rival := folder.parent / "rival/kernels/python3").mkdir(parents=True)
    (rival / "kernel.json").write_text(
        '{"argv": ["false"], "display_name": "x", "language": "python"}'
    )
    with (
        jupyter_lab.serve(folder, JUPYTER_PATH=str(folder.parent / "rival")) as address,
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
def test_a_slider_in_every_panel_changes_the_picture(lab, key):
    with jupyter_lab.run_notebook(*lab, NOTEBOOKS[key].name) as page:
        seen = 0
        for panel in jupyter_lab.panels(page):
            before = panel.locator("img").evaluate(PIXELS)
            jupyter_lab.press(page, panel, "ArrowRight")
            assert panel.locator("img").evaluate(PIXELS) != before
            assert "⚠" not in panel.inner_text()
            assert panel.evaluate(TOO_WIDE) == []
            seen += 1
        assert seen == NOTEBOOKS[key].read_bytes().count(b'"windrel_panel"')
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


def test_a_saved_panel_opens_as_its_picture(lab, folder):
    name = NOTEBOOKS["00"].name
    with jupyter_lab.run_notebook(*lab, name) as page:
        page.evaluate("jupyterapp.shell.currentWidget.context.save()")
    saved = json.loads((folder / "notebooks" / name).read_bytes())["cells"]
    (panel,) = [o for c in saved for o in c.get("outputs", []) if "windrel_panel" in o["metadata"]]
    assert set(panel["data"]) == {"image/png", "text/plain"}


def test_a_readers_own_file_by_the_path_that_the_readme_writes(lab, folder):
    (folder / "data/examples/mine.csv").write_text("Hours,event\n5,1\n8,1\n9,0\n12,0")
    text = NOTEBOOKS["07"].read_text(encoding="utf-8")
    text = text.replace("life_file = None  #", "life_file = 'data/examples/mine.csv'  #")
    (folder / "notebooks/mine.ipynb").write_text(text, encoding="utf-8")
    with jupyter_lab.run_notebook(*lab, "mine.ipynb") as page:
        last = page.evaluate("jupyterapp.shell.currentWidget.content.model.toJSON().cells")[-1]
    assert "From mine.csv we cannot tell" in last["outputs"][0]["data"]["text/plain"]
    assert sum("image/png" in output["data"] for output in last["outputs"]) > 3


@pytest.mark.parametrize("key", list(NOTEBOOKS)[1:])
def test_a_report_fits_a_phone_and_asks_for_nothing(lab, key, tmp_path):
    own_case(key, output_dir=tmp_path)
    page, asked = lab[0].new_page(viewport={"width": 390, "height": 800}), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto((tmp_path / "report.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert page.locator("#answer").bounding_box()["y"] < 200
    assert [url for url in asked if not url.startswith("data:")] == [page.url]
    page.close()
