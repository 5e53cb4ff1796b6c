import hashlib
import json
import re
import shlex
import tomllib
from dataclasses import replace
from string import Formatter

import pytest
from python_calamine import CalamineWorkbook

import relnet
from relnet.commands.importance.analysis import rank_links
from relnet.commands.report import analysis
from relnet.commands.report.page.i18n import resource

TRAP = "</script><script>alert(1)</script>"
IMAGE = '<img src="x" onerror="alert(2)">'

# A chain from the port. The village is cut off with chance 0.1, and the hamlet with 0.28.
LINKS = f"""id,from,to,name,p,cost
A,港,=1+1,<b>坂道</b>,0.9,10
B,=1+1,{TRAP},{{{{ 7 * 7 }}}},0.8,20
"""
NODES = f"id,x,y,population\n港,0,0,5000\n=1+1,1000,0,900\n{TRAP},1000,800,50\n"


@pytest.fixture
def chain(tmp_path):
    (tmp_path / "links.csv").write_text(LINKS, encoding="utf-8")
    (tmp_path / "nodes.csv").write_text(NODES, encoding="utf-8")
    return {"network": tmp_path / "links.csv", "nodes": tmp_path / "nodes.csv", "sources": "港"}


def column(page, section, number):
    return page.locator(f"#{section} tbody tr:visible td:nth-child({number})").all_inner_texts()


def test_the_page_says_what_was_worked_by_hand(opened, chain):
    page = opened(**chain, event="a typhoon", budget=10, years=1)
    summary = page.inner_text("#summary")
    assert "In this event (a typhoon), 104 of 5,950 people (1.7%)" in summary
    assert "on average 94 fewer people" in summary
    assert "from 104 to 10." in summary
    assert "“Exact” describes the arithmetic, not the inputs" in summary
    assert column(page, "places", 3) == ["28%", "10%"]
    assert column(page, "links", 6) == ["846", "36"]


def test_the_causes_and_the_plan_name_the_structures(opened, tmp_path):
    """Two bridges in series lead to the hamlet. The port, beside the hospital, can fail too."""
    files = {
        "network": "id,from,to,name,p\nR,a,b,国道1号,1\n",
        "nodes": "id,x,y\na,135.00,35\nb,135.10,35\n",
        "settlements": "name,population,x,y\n奥村,200,135.09,35\n",
        "facilities": "name,category,p,x,y\n中央病院,病院,,135.01,35\n西港,港,0.5,135.02,35\n",
        "assets": "id,name,p,事業費（百万円）,x,y\n"
        "B1,一の橋,0.9,5,135.04,35\nB2,二の橋,0.8,5,135.06,35\n",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
    options = {"budget": 5, "years": 1, "failure_scale": [0.5, 2]}
    paths = {name: tmp_path / f"{name}.csv" for name in files}
    page = opened(**paths, **options, crs="EPSG:4326", lang="ja")
    summary = page.inner_text("#summary")
    assert "病院へは56人、港へは128人" in summary
    assert "（事業費5百万円）、孤立人口の期待値は56人から20人" in summary
    assert column(page, "causes", 2) == ["二の橋（国道1号）", "一の橋（国道1号）"]
    assert column(page, "causes", 3) == ["20%", "10%"]
    assert page.locator("#causes .badge").all_text_contents() == ["1", "2"]
    assert set(page.locator("#map .frame .letter").all_text_contents()) == {"病", "港"}
    assert column(page, "changes", 3) + column(page, "changes", 4) == ["28%", "10%"]
    assert column(page, "scales", 3) == ["10", "40"]
    assert "構造物以外の道路は被災しない" in page.inner_text("#assumptions")


def test_scenarios_are_weighed_on_the_page(opened, chain, tmp_path):
    (file := tmp_path / "storms.csv").write_text("scenario,probability,id,p\nstorm,0.5,A,0\n")
    page = opened(**chain, scenarios=file)
    assert column(page, "scenarios", 1) == ["storm", "None of these"]
    assert column(page, "scenarios", 3) == ["950", "104"]
    assert column(page, "links", 4) == ["55%", "20%"]
    relnet.report(**chain, scenarios=file, out=(out := tmp_path / "out.csv"))
    assert out.read_text("utf-8-sig").startswith("node,name,")


def test_a_closed_link_is_marked_as_such(opened, chain, tmp_path):
    (file := tmp_path / "closed.csv").write_text("id\nB\n")
    page = opened(**chain, closed=file)
    assert "leaves out 50 people who are cut off even if nothing fails" in page.inner_text(
        "#summary"
    )
    assert ["closed now" in name for name in column(page, "links", 2)] == [False, True]
    assert "Closed now" in page.inner_text("#map .legend")


def test_names_stay_text(opened, chain):
    page = opened(**chain, title=IMAGE, event=IMAGE, budget=30)
    assert page.title() == page.inner_text("h1") == IMAGE
    assert column(page, "places", 1) == [TRAP, "=1+1"]
    assert [name.split(" =")[0] for name in column(page, "links", 2)][1] == "{{ 7 * 7 }}"
    page.click("#places a")
    assert page.inner_text("#map .tip > b") == TRAP
    assert (page.locator("script").count(), page.locator("img, td b").count()) == (2, 0)


def test_a_table_sorts_all_its_rows_by_value(opened):
    page = opened("example:peninsula", sources="Minato")
    people = sorted(relnet.read("example:peninsula").nodes.population, reverse=True)[1:]
    page.click("#places th:has-text('Population')")
    assert column(page, "places", 2) == [f"{each:,.0f}" for each in people[:15]]
    page.click("#places th:has-text('Population')")
    page.click("#places .more button")
    assert column(page, "places", 2) == [f"{each:,.0f}" for each in people[::-1]]


def test_the_printed_page_has_no_controls_and_fits_the_paper(opened):
    page = opened("example:peninsula", sources="Minato", budget=600, years=2, time_limit=0.5)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 1000})
    assert page.locator("button:visible, input:visible").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 680


def test_the_japanese_page_has_no_english(opened, tmp_path):
    (file := tmp_path / "道.csv").write_text("from,to,p,cost\n甲,乙,0.9,1\n丙,丁,0.8,99\n", "utf-8")
    page = opened(file, sources="甲", lang="ja", budget=1, event="地震")
    assert "丙、丁は、新たな被害がなくても到達できません" in page.inner_text("#summary")
    prose = " ".join(page.locator("section:not(#record)").all_inner_texts())
    assert not re.findall(r"[A-Za-z]{3,}", re.sub(r"--[a-z-]+|upgraded_p|Enter", "", prose))
    assert page.locator("#warnings li").count() == 3


@pytest.mark.parametrize(
    ("network", "options", "figure"),
    [
        ("example:dodecahedron", {"p": 0.999999, "between": (1, 16)}, "99.9999%"),
        ("example:upgrade-12", {"budget": 4, "lang": "ja"}, "27%"),
        ("grid:2x2", {"p": 1, "sources": 1}, "0%"),
        ("grid:9x9", {"p": 0.2, "samples": 500}, "0.0001%"),
        ("grid:1x3", {"p": 0.5, "sources": 1, "targets": 3, "objective": "reliability"}, "25%"),
    ],
)
def test_other_questions_have_their_page(opened, network, options, figure):
    page = opened(network, **options)
    assert figure in page.inner_text(".findings")
    assert page.locator("#map .lines").bounding_box()["width"] > 200


def test_a_reliability_too_small_for_a_float_is_not_called_impossible(opened, tmp_path):
    (file := tmp_path / "storms.csv").write_text("scenario,probability,id,p\nstorm,0.5,1,0.1\n")
    page = opened("grid:2x40", p=1e-6, scenarios=file)
    findings = page.inner_text(".findings")
    assert "is under 0.0001%. The chance of losing that connection is over 99.9999%" in findings
    assert {*column(page, "scenarios", 3), *column(page, "links", 6)} == {"over 99.9999%"}
    page = opened("grid:2x40", p=0)
    assert "is 0%. The chance of losing that connection is 100%" in page.inner_text(".findings")


def test_the_command_on_the_page_repeats_it(command, chain):
    first = relnet.report("grid:15x15", p=0.8, sources=[1, 9], precision=0.1, order_effort=1)
    work = first.importance.settings
    runs = " --replicates 1" if work["method"] == "cut-trees" else ""
    assert first.command.endswith(f"--samples {work['samples']}{runs}")
    again = json.loads(command(*shlex.split(first.command)[1:], "--json")[1])
    for part in ("isolation", "importance"):
        assert again[part]["rows"] == first.to_dict()[part]["rows"]
    assert [(file.name, file.sha256) for file in relnet.report(**chain).inputs] == [
        (path.name, hashlib.sha256(path.read_bytes()).hexdigest())
        for path in (chain["network"], chain["nodes"])
    ]


def test_a_report_is_also_a_workbook(chain, tmp_path):
    relnet.report(**chain, budget=10, out=(out := tmp_path / "report.xlsx"))
    assert {"isolation", "importance", "plan"} <= {*CalamineWorkbook.from_path(out).sheet_names}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("report grid:2x2 -p 0.9 --lang jp", "expected one of en, ja"),
        ("report grid:2x2 -p 0.9 --years 3", "need --budget"),
        ("report grid:2x2 -p 0.9 --budget 3", "gives no cost"),
        ("importance grid:2x2 -p 0.9", "only relnet report writes a page"),
    ],
)
def test_a_wrong_request_writes_no_page(command, tmp_path, line, message):
    status, _, err = command(*line.split(), "--out", tmp_path / "page.html")
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert message in err


def test_the_languages_have_the_same_phrases():
    def blanks(lang):
        return {
            (section, name): {
                field
                for form in (phrase if isinstance(phrase, list) else [phrase])
                for _, field, _, _ in Formatter().parse(form)
                if field
            }
            for section, phrases in tomllib.loads(resource(f"{lang}.toml")).items()
            if section not in ("setting", "notices")
            for name, phrase in phrases.items()
        }

    assert blanks("en") == blanks("ja")


def test_a_sampled_headline_is_the_sum_of_the_places():
    result = relnet.report("example:peninsula", sources="Minato", samples=2000)
    assert result.kind == "estimate"
    total = sum(row.isolation * row.population for row in result.isolation.rows)
    assert result.expected_isolated == pytest.approx(total, rel=1e-12)


@pytest.mark.parametrize("limit", ["_MOST_LISTED", "_MOST_MAPPED"])
def test_a_huge_network_has_its_leading_rows_and_perhaps_no_maps(opened, monkeypatch, limit):
    for name in ("_MOST_LISTED", limit):
        monkeypatch.setattr(f"relnet.commands.report.page.context.{name}", 10)
    monkeypatch.setattr("relnet.commands.report.page.context.MOST_ROWS", 3)
    monkeypatch.setattr("relnet.results.lazy_rows.MOST_IN_A_TUPLE", 5)
    page = opened("example:peninsula", sources="Minato", budget=600, years=1)
    worst = relnet.isolation("example:peninsula", sources="Minato").rows[0]
    too_large = limit == "_MOST_MAPPED"
    assert (page.locator("figure.map").count() == 0) == too_large
    assert ("too large for a map" in page.inner_text("#map")) == too_large
    assert worst.name in page.inner_text("#places tbody tr")
    assert page.locator("#causes tbody tr").count() > 0


def questions(page):
    return [each for each in page.locator("h2").all_inner_texts() if each.endswith("?")]


def test_each_question_comes_in_its_turn_if_its_inputs_were_given(opened, chain, write):
    always = ["Who would be cut off?", "What if these roads close?", "How likely is it?"]
    always.append("How bad could it get?")
    assert questions(opened(**chain)) == [*always, "What should be strengthened?"]
    times = write("times.csv", "id,travel_time\nA,10\nB,5\n")
    money = {"budget": 10, "years": 1, "value": 100, "annual_probability": 0.01}
    page = opened(**chain, **money, links=times, default_repair_days=10, delay_cap="60min")
    assert questions(page) == [
        *always,
        "How much longer would trips take?",
        "For how long?",
        "What should be strengthened?",
        "Does it pay?",
    ]
    assert page.locator("nav a").all_inner_texts() == questions(page)
    # 104 people are cut off on average, each for 60 minutes' worth and for 10 days.
    assert "6,240 person-minutes" in page.inner_text("#trips")
    assert column(page, "trips", 3) + column(page, "trips", 4) == ["15.0", "10.0", "17", "6.0"]
    assert "1,040 person-days" in page.inner_text("#recovery")
    assert "no effect" not in page.inner_text("body")


def test_speeds_that_nobody_asked_for_stop_no_report(chain, write):
    result = relnet.report(**chain, links=write("times.csv", "id,travel_time\nA,10\n"))
    assert result.delay is None
    assert "delays_left_out" in [each.code for each in result.warnings]
    result = relnet.report(**chain, links=write("times.csv", "id,travel_time\nA,10\nB,5\n"))
    assert result.delay.expected_loss == pytest.approx(104 * 120)
    assert result.rows == result.isolation.rows


def test_a_speed_in_an_unknown_unit_stops_no_report(chain, write):
    result = relnet.report(**chain, links=write("speeds.csv", "id,speed (furlongs)\nA,10\nB,5\n"))
    assert result.delay is None
    (warning,) = (each for each in result.warnings if each.code == "delays_left_out")
    assert "its unit should be km/h" in warning
    assert result.rows == relnet.report(**chain).rows


def test_what_is_certain_is_not_called_an_average(opened, chain, write):
    page = opened(**chain, links=write("p.csv", "id,p\nA,0\nB,1\n"))
    assert "950 of 5,950 people (16%) lose every route to 港." in page.inner_text("#summary")
    assert not re.search("average|expected|100%|already", page.inner_text("main"), re.IGNORECASE)
    assert "How likely is it?" not in questions(page)
    area, people, places, roads = page.locator("#areas td").all_inner_texts()
    assert (area, people, places, roads) == (f"Area A =1+1 and {TRAP}", "950", "2", "<b>坂道</b>")
    assert page.locator("#map .badge").all_text_contents() == ["1", "A"]


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_the_first_sheet_holds_the_findings_and_the_map(opened, lang):
    money = {"budget": 600, "years": 2, "value": 1, "annual_probability": 0.01}
    more = {"default_speed": 40, "default_repair_days": 20, "time_limit": 0.3, "lang": lang}
    page = opened("example:peninsula", sources="Minato", **money, **more)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    millimetres = page.locator(".first").bounding_box()["height"] * 25.4 / 96
    assert page.locator(".first .findings li").count() == 7
    assert page.locator(".first .frame").bounding_box()["height"] > 280
    assert millimetres < 297 - 15 - 17
    assert not page.locator("#what-if").is_visible()


def test_warnings_name_no_folder(opened, layer, write, tmp_path):
    far = write("far.csv", "name,x,y,population\nNear,10,0,5\nFar,500,9000,5\n")
    page = opened(layer(([[0, 0], [900, 0]], {"p": 0.9})), settlements=far, sources="@900,0")
    assert "far.csv" in page.inner_text("#warnings")
    assert str(tmp_path) not in page.inner_text("#warnings")


def test_places_stay_exact_where_only_the_links_are_sampled(monkeypatch):
    def by_sampling(objective, _, work, call):
        return rank_links(objective, "monte-carlo", replace(work, samples=512), call)

    monkeypatch.setattr(analysis, "rank_links", by_sampling)
    result = relnet.report("example:peninsula", sources="Minato")
    assert (result.importance.kind, result.kind) == ("estimate", "exact")
    assert result.isolation.rows == relnet.isolation("example:peninsula", sources="Minato").rows
