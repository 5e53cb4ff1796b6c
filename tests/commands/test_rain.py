"""Made-up records of June, 2011 to 2014."""

from datetime import datetime, timedelta

import pytest
import xlsxwriter

import relnet

# Millimetres in the hour that ends at each time; None is a gap.
STORMS = {
    **{datetime(2011, 6, 3, hour): 35 for hour in (4, 5, 6)},
    datetime(2011, 6, 20, 9): 31,
    **{datetime(2012, 6, 10, hour): 20 for hour in (1, 2, 3, 6, 7)},
    datetime(2013, 7, 1, 0): 40,
}


def hours():
    for year in range(2011, 2015):
        yield from (datetime(year, 6, 1) + timedelta(hours=hour) for hour in range(1, 721))


def plain(storms):
    cell = lambda time: "" if (mm := storms.get(time, 0)) is None else mm  # noqa: E731
    return "time,Wajima\n" + "".join(f"{time:%Y-%m-%d %H:%M},{cell(time)}\n" for time in hours())


def agency(storms, stamp, header="年月日時"):
    gap = "," * (header.count(",") + 1)
    lines = [
        "ダウンロードした時刻：2024/01/01 10:00:00",
        "",
        f"{gap}石川県,石川県,石川県,石川県,石川県",
        f"{gap}Wajima,Wajima,Wajima,Wajima,Wajima",
        f"{header},気温(℃),降水量(mm),降水量(mm),降水量(mm),降水量(mm)",
        f"{gap},,現象なし情報,品質情報,均質番号",
    ]
    for time in hours():
        mm = storms.get(time, 0)
        lines.append(
            f"{stamp(time - timedelta(hours=1))},55.5,{mm or 0},0,{1 if mm is None else 8},1"
        )
    return "\r\n".join(lines)


@pytest.fixture
def run(tmp_path):
    roads = tmp_path / "roads.csv"
    roads.write_text(
        "from,to,station,hourly_limit,continuous_limit\na,b,Wajima,30,\nb,c,Wajima,,100\nc,d,,,\n"
    )

    def run(text, **options):
        (tmp_path / "rain.csv").write_bytes(text.encode("cp932"))
        return relnet.rain(roads, rainfall=tmp_path / "rain.csv", **options)

    return run


def table(result):
    return [(row.closures, row.p) for row in result.rows]


@pytest.mark.parametrize(
    "text",
    [
        plain(STORMS),
        plain(STORMS).replace(",", ";").replace(";35", ";35,0"),
        agency(STORMS, lambda start: f"{start + timedelta(hours=1):%Y/%m/%d %H:%M:%S}"),
        agency(
            STORMS, lambda start: f"{start.year}年{start.month}月{start.day}日{start.hour + 1}時"
        ),
        agency(
            STORMS,
            lambda start: f"{start.year},{start.month},{start.day},{start.hour + 1}",
            "年,月,日,時",
        ),
    ],
    ids=["plain", "semicolons", "stamps", "kanji", "columns"],
)
def test_a_closure_that_lasts_hours_counts_once(run, text):
    result = run(text)
    assert table(result) == [(3, 0.5), (2, 0.5), (0, 1)]
    assert result.stations[0].missing_hours == 0


def test_a_workbook_gives_the_same(run, tmp_path):
    expected = table(run(plain(STORMS)))
    with xlsxwriter.Workbook(tmp_path / "rain.xlsx", {"default_date_format": "m/d h:mm"}) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(
            [("time", "Wajima"), *((t, STORMS.get(t, 0)) for t in hours())]
        ):
            sheet.write_row(row, 0, cells)
    assert table(relnet.rain(tmp_path / "roads.csv", rainfall=tmp_path / "rain.xlsx")) == expected


def test_the_papers_formula_counts_two_closures_in_a_year(run):
    assert table(run(plain(STORMS), formula="count"))[0] == (3, 0.25)


def test_the_rule_that_ends_a_spell_is_an_option(run):
    assert table(run(plain(STORMS), dry_hours=2))[1] == (1, 0.75)


@pytest.mark.parametrize(
    "write", [plain, lambda storms: agency(storms, lambda t: f"{t:%Y/%m/%d} {t.hour + 1}:00")]
)
def test_gaps_are_reported_and_never_dry(run, write):
    gaps = {datetime(2012, 6, 10, 4): None} | {
        time: None for time in hours() if time > datetime(2014, 6, 5)
    }
    result = run(write(STORMS | gaps), dry_hours=2)
    assert table(result)[:2] == [(3, pytest.approx(1 / 3)), (2, pytest.approx(1 / 3))]
    assert result.stations[0].missing_hours == len(gaps)
    assert "2014 count only for links that closed" in result.warnings[0]


def test_the_output_feeds_other_commands(run, tmp_path):
    run(plain(STORMS), out=tmp_path / "p.csv")
    assert relnet.reliability(tmp_path / "p.csv").reliability == 0.25
    assert relnet.reliability(tmp_path / "roads.csv", links=tmp_path / "p.csv").reliability == 0.25


def test_storms_keep_the_closures_that_came_together(run, tmp_path):
    result = run(plain(STORMS), storms=tmp_path / "storms.csv")
    assert [(storm.name, storm.probability, storm.ids) for storm in result.storms] == [
        ("2011-06-03 03:00", 0.25, ("1", "2")),
        ("2011-06-20 08:00", 0.25, ("1",)),
        ("2012-06-10 00:00", 0.25, ("2",)),
        ("2013-06-30 23:00", 0.25, ("1",)),
    ]
    given = {"default_p": 1, "scenarios": tmp_path / "storms.csv", "between": ("b", "d")}
    assert relnet.reliability(tmp_path / "roads.csv", **given).reliability == 0.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,Suzu\n2011/6/1 1:00,0\n", "a station with records: 'Suzu'"),
        ("time,Wajima\n2011/6/1 1:00,-9999\n", "row 2, column 'Wajima': found '-9999'"),
        ("time,Wajima\n2011/6/1 1:00,999.9\n", "found '999.9', expected .* less than 999"),
        ("time,Wajima\n2011/6/1 1:00,1e308\n", "found '1e308'"),
        ("time,Wajima\n2011/6/1 1:00,0\n2011/6/1 1:30,0\n", "row 3.*on the hour"),
        ("time,Wajima\n2011/6/1 1:00,0\n2011/6/1 1:00,5\n", "other record"),
        ("time,Wajima\n2011/6/1 1:00,0\n", "min_coverage="),
        ("date,Wajima\n2011/6/1,12\n", "no hourly records"),
    ],
)
def test_what_is_wrong_with_the_records_is_named(run, text, message):
    with pytest.raises(relnet.InputError, match=message):
        run(text)


def test_a_real_daily_download_is_refused(run, data):
    with pytest.raises(relnet.InputError, match="Daily values"):
        run((data / "jma/tokyo-daily.csv").read_bytes().decode("cp932"))
