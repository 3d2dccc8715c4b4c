import pandas as pd
import pytest

from harness import own_case, results


@pytest.fixture
def run(tmp_path):
    """Runs an own case into a folder, and adds its `table(name)` and its `page`."""

    def go(key, **parameters):
        done = own_case(key, output_dir=tmp_path / "out", **parameters)
        assert done.results == results(tmp_path / "out")
        done.table = lambda name: pd.read_csv(tmp_path / "out" / f"{name}.csv")
        done.page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
        return done

    return go
