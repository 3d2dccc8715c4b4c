"""The top of a table: a row of units is read, and a refusal names a cause that is real."""

import pandas as pd
import pytest

from windrel_helpers import InputError, Stops, read_components, read_lifetimes, read_log

from harness import CASES

TABLES = CASES / "tables"
WINDOW = {"window_start": "2021-03-01", "window_end": "2021-03-11"}


def hours_of(log_file):
    return list(Stops(read_log(log_file, **WINDOW)).failures()["hours"])


def test_a_row_of_units_is_no_stop():
    assert hours_of(TABLES / "units_row.csv") == [4]


@pytest.mark.parametrize(("unit", "hours"), [("min", 1.5), ("[h]", 90), ("(s)", 0.025)])
def test_the_unit_under_a_duration_is_used(write, unit, hours):
    log = write(f"Turbine,Start,Duration\n,yyyy-mm-dd hh:mm,{unit}\nT1,2021-03-02 08:00,90")
    assert hours_of(log) == pytest.approx([hours])


def test_the_unit_under_the_ages_is_kept(write):
    ages = read_lifetimes(write("time,event\nhours,-\n5,1\n8,0"))
    assert (list(ages["time"]), ages.attrs["unit"]) == ([5, 8], "hours")


def test_a_unit_that_is_not_converted_is_named(write):
    file = write("component,failure_rate,repair_rate\n,1/year,1/h\nfan,0.2,0.1")
    assert "'failure_rate (1/year)'" in " ".join(read_components(file)[0].attrs["notes"])


def test_a_first_row_that_is_merely_wrong_is_still_refused(write):
    with pytest.raises(InputError, match=r"row 2.*'soon' is not a number"):
        read_lifetimes(write("time,event\nsoon,1\n8,0"))


@pytest.mark.parametrize("named", [None, "1520"])
def test_a_missing_header_is_named_and_adding_one_settles_it(write, named):
    with pytest.raises(InputError, match="has no header"):
        read_lifetimes(TABLES / "no_header.csv", columns={"time": named})
    mended = write("hours\n" + (TABLES / "no_header.csv").read_text())
    assert read_lifetimes(mended)["time"][0] == 1520


def test_spaces_for_separators_are_named_and_commas_settle_it(write):
    with pytest.raises(InputError, match="separated by spaces"):
        read_lifetimes(TABLES / "spaces.dat")
    mended = write((TABLES / "spaces.dat").read_text().replace(" ", ","))
    assert list(read_lifetimes(mended)["event"][:4]) == [1, 1, 1, 0]


def test_grouped_thousands_are_not_taken_for_columns(write):
    assert list(read_lifetimes(write("operating hours\n1 200\n2 500"))["time"]) == [1200, 2500]


def test_markup_that_is_named_xls_is_named(write):
    with pytest.raises(InputError, match=r"XML Spreadsheet 2003.*save it as xlsx"):
        read_log(TABLES / "xml_workbook.xls")
    with pytest.raises(InputError, match=r"HTML.*save it as xlsx"):
        read_log(write(pd.DataFrame({"start": ["2021-03-02"]}).to_html(), "export.xls"))
