"""Each layout holds the same three epidemiological weeks, or says what else it holds."""

from datetime import date

import pytest

from controlplan.surveillance import ReadingOptions, read_regions

WEEKS = (date(2016, 1, 3), date(2016, 1, 10), date(2016, 1, 17))
CASES = (5, 1200, 7)

SAME = [
    ("date,cases / 2016-01-03,5 / 2016-01-10,1200 / 2016-01-17,7", {}),
    ("FECHA;CASOS / 17/01/2016;7 / 10/01/2016;1.200 / 03/01/2016;5", {}),
    ('Date,Count / 1/3/16,5 / 1/10/16,"1,200" / 1/17/16,7', {}),
    ("data;casos / 3 de janeiro de 2016;5 / 10-jan-16;1 200 / Jan 17th, 2016;7", {}),
    ("date,n / 42372,5 / 42379,1200 / 42386,7", {}),
    ("date,zika / 20160103,5 / 20160110,1200 / 20160117,7", {}),
    (",date,cases / 0,2016-01-03 00:00:00,5.0 / 1,2016-01-10,1200.0 / 2,2016-01-17,7.0", {}),
    ("week ending,cases / 2016-01-09,5 / 2016-01-16,1200 / 2016-01-23,7", {}),
    ("date,cases / 2016-01-09,5 / 2016-01-16,1200 / 2016-01-23,7", {"dated": "end"}),
    ("week,date,cases / 1,2016-01-09,5 / 2,2016-01-16,1200 / 3,2016-01-23,7", {}),
    ("date,cases / 2016-01-04,5 / 2016-01-12,1200 / 2016-01-18,7", {"each": "week"}),
    ("from,to,cases / 3/1/16,9/1/16,5 / 10/1/16,16/1/16,1200 / 17/1/16,23/1/16,7", {}),
    ("Año,Semana epidemiológica,Nº de casos / 2016,1,5 / 2016,2,1200 / 2016,3,7", {}),
    ("epiYear,epiWeek,newCases / 2016,1,5 / 2016,2,1200 / 2016,3,7", {}),
    ("SE,casos / 201603,7 / 201602,1200 / 201601,5", {}),
    ("period,cases / 2016-W01,5 / 2016W2,1200 / 2016-w03,7", {}),
    ("semana,casos / 01/2016,5 / 02/2016,1200 / 03/2016,7", {}),
    ("week,cases this week / 1,5 / 2,1200 / 3,7", {"year": 2016}),
    ("fecha,casos / 3-ene,5 / 10-ene,1200 / 17-ene,7", {"year": 2016}),
    ("year,month,day,cases / 2016,1,3,5 / 2016,1,10,1200 / 2016,1,17,7", {}),
    ("week,casos acumulados / 201601,5 / 201602,1205 / 201603,1212", {}),
    ("week,cases / 201601,5 / 201602,1205 / 201603,1212", {"cumulative": True}),
    ("week,total_cases,new_cases / 201601,5,5 / 201602,1205,1200 / 201603,1212,7", {}),
    ("week,deaths,cases,rate / 201601,0,5,0.1 / 201602,1,1200,2.5 / 201603,0,7,0.1", {}),
    ("week,cases,cases / 201601,1,5 / 201602,1,1200 / 201603,1,7", {"column": "3"}),
    ("week,sex,cases / 201601,F,2 / 201601,M,3 / 201601,Both,5 / 201602,F,1200 / 201603,M,7", {}),
    ("week,cases / 201601,5 / 201602,1200 / 201603,7 / ,1212", {}),
    ("Zika by week, 2016 / Year:,2016 /  / week,cases / 1,5 / 2,1200 / 3,7 / Source: INS, 2017",
     {"year": 2016}),
    ("week,Huila,Meta,Total / 201601,5,1,6 / 201602,1200,1,1201 / 201603,7,1,8",
     {"region": "huila"}),
    ("week,Huila,Meta / 201601,4,1 / 201602,1199,1 / 201603,6,1", {"region": "all"}),
    ("week,2015,2016 / 1,9,5 / 2,9,1200 / 3,9,7 / 53,,", {"year": 2016}),
    ("Município;SE 01;SE 02;SE 03;Total / 350010 Açu;5;1.200;7;1.212 / 350020 Boa;1;1;1;3",
     {"year": 2016, "region": "ACU"}),
    ("state,2016-W01,2016-W02,2016-W03 / A,4,200,3 / B,1,1000,4 / Nacional,5,1200,7", {}),
    ("region,03/01/2016,10/01/2016,17/01/2016 / A,5,1200,7", {}),
    ("Casos,Semana,, / lugar,1,2,3 / A,5,1200,7", {"year": 2016, "each": "week"}),
    ("year,W1,W2,W3,W53 / 2016,5,1200,7,0", {}),
    ("week,site,cases / 1,A,5 / 2,A,1200 / 3,A,7 / 1,B,1 / 2,B,1", {"year": 2016, "region": "a"}),
    ("week,1-4,5-9,10-14,cases / 201601,1,1,3,5 / 201602,0,0,1200,1200 / 201603,1,1,5,7", {}),
    ("week,city,city pop,cases / 201601,A,90,5 / 201602,A,91,1200 / 201603,A,92,7", {}),
    ("week,cases per week,cases per 100k / 201601,5,1 / 201602,1200,2 / 201603,7,1", {}),
    ("week,n / 201601,2 / 201601,3 / 201602,1200 / 201603,7", {"each": "case", "column": "n"}),
    ("week,Mexico City,Region B / 201601,4,1 / 201602,1199,1 / 201603,6,1", {"region": "all"}),
    ("Município;Semana 01;Semana 02;Semana 03 / A;5;1200;7 / Fonte: MS / 1. De 2016; parciais",
     {"year": 2016}),
    ("week,evento,casos / 201601,Zika,5 / 201602,Zika,1200 / 201603,Zika,7 / 201604,Dengue,9",
     {"where": {"Evento": "zika"}}),
]  # fmt: skip


@pytest.mark.parametrize(("text", "options"), SAME)
def test_layouts_read_alike(read, text, options):
    series = read(text, **options)
    assert (series.dates, series.cases, series.days) == (WEEKS, CASES, (7, 7, 7))


AMBIGUOUS = [
    ("date,cases / 01/02/2016,5 / 02/02/2016,3", "--dates day-first"),
    ("date,cases / 16-01-03,5 / 16-01-10,3 / 16-01-17,4", "year first"),
    ("date,cases / 13/01/2016,5 / 01/14/2016,3", "line 3"),
    ("date,cases / 2016-01-03,1.063 / 2016-01-10,2.500", "--decimal"),
    ("date,cases / 2016-01-03,771.0 / 2016-01-10,1.063 / 2016-01-17,1.5", "may be 1063"),
    ("date,cases / 2016-01-03,1,063 / 2016-01-10,5", "line 2: this row has 3 cells"),
    ("date,cases,note / 2016-01-03,1,063, / 2016-01-10,5,", "line 2: this row has 4 cells"),
    ("date,cases / 2016-01-09,5 / 2016-01-16,3", "--dated end"),
    ("date,cases / 2016-01-03,5 / 2016-01-10,3 / 2016-01-18,4 / 2016-01-24,1 / 2016-01-31,1",
     "2016-01-10 and 2016-01-18"),
    ("date,cases / 2016-01-03,5 / 2016-01-17,3 / 2016-01-31,4", "--each"),
    ("date,cases / 2016-01-03,5", "--each"),
    ("period,cases / 2016-01,5 / 2016-02,3", "--each week or --each month"),
    ("week,cases / 1,5 / 2,3", "--year"),
    ("city,SE 01,SE 02 / A,1,2", "--year"),
    ("week,cases / 201552,5 / 201553,3", "--weeks iso"),
    ("week,confirmed,suspected / 201601,5,6", "--column"),
    ("week,cases / 201601,5 / 201601,3", "line 3: the week of 2016-01-03 has a count"),
    ("week,kind,cases / 201601,a,5 / 201601,b,3", '--where "kind=a"'),
    ("date,disease / 2016-01-03,Zika / 2016-01-03,Zika / 2016-01-04,Dengue", "--where"),
    ("id,onset,report date / 1,2016-01-03,2016-01-05 / 2,2016-01-04,2016-01-08", "--date-column"),
    ("week,date,cases / 1,2016-03-06,5 / 2,2016-03-13,3", "does not lie in week 1"),
    ("date / 2016-01-03 / 2016-01-04", "--each case"),
    ("date,age,deaths / 2016-01-03,0-4,5 / 2016-01-03,5-9,5 / 2016-01-04,0-4,6", "--column"),
    ("week,total cases / 201601,5 / 201602,16", "--cumulative"),
    ("date,cases / 2016-01-03,5 / 2016-01-10,6 / 2016-01-17 provisional: late reports", "line 4"),
    ("2016-01-03,5 / 2016-01-10,3", "no header"),
    ("2016-01-03,5 / 2016-01-10,3 / date,cases / 2016-01-17,4", "line 1: this looks like data"),
    ("week,cases / 2016 SE 1,many / 2016 SE 2,few / 2016 SE 3,4", "line 2"),
    ("week,sex,cases / 201601,F,2 / 201601,M,3 / 201601,T,5", '--where "sex=T"'),
    ("week,cases / 201601,5 / ,3 / 201603,4", "line 3"),
    ("week,cases / 201601,-5", "cannot be a number of cases"),
    ("week,cases / 201601,about 5 / 201602,3", "line 2, column 'cases'"),
    ("week,cases / 201601, / 201602,", "column 'cases' is empty"),
    ("week,cumulative / 201601,5 / 201602,4", "line 3: the running total falls"),
    ("week,cases / " + " / ".join(f"20160{n},{n * n}" for n in range(1, 10)), "--cumulative"),
    ("city,2016-01-03,2016-01-O4,2016-01-05 / A,1,2,3", "stands among the periods"),
]  # fmt: skip


@pytest.mark.parametrize(("text", "words"), AMBIGUOUS)
def test_doubtful_files_are_refused_with_the_cause(refusal, text, words):
    assert words in refusal(text)


def test_options_settle_what_was_refused(read):
    text = "date,cases / 01/02/2016,1.063 / 02/02/2016,2.500"
    days = read(text, dates="day-first", decimal=",")
    assert (days.dates[0], days.per, days.cases) == (date(2016, 2, 1), "day", (1063, 2500))
    months = read(text, dates="month-first", decimal=".", each="month")
    assert (months.days, months.cases) == ((31, 29), (1.063, 2.5))


@pytest.mark.parametrize(
    ("label", "weeks", "start"),
    [
        ("2016-W01", None, date(2016, 1, 3)),
        ("2015-W53", "iso", date(2015, 12, 28)),
        ("2016-W01", "iso", date(2016, 1, 4)),
        ("202553", None, date(2025, 12, 28)),
        ("202601", None, date(2026, 1, 4)),
        ("202421", None, date(2024, 5, 19)),
    ],
)
def test_week_numbers(read, label, weeks, start):
    assert read(f"week,cases / {label},1", weeks=weeks).dates == (start,)


@pytest.mark.parametrize("rows", ["52,1 / 53,2 / 1,3", "1,3 / 53,2 / 52,1"])
def test_weeks_without_a_year_run_over_new_year(read, rows):
    series = read(f"week,cases / {rows}", year=2014)
    assert (series.dates[-1], series.cases) == (date(2015, 1, 4), (1, 2, 3))


def test_the_next_region_is_not_the_next_year(read):
    rows = [f"{name},{week},{week % 3}" for name in "AB" for week in range(1, 53)]
    assert len(read(" / ".join(["region,week,cases", *rows]), year=2016)) == 52


def test_years_that_cannot_be_told_or_contradict_are_refused(refusal):
    assert "Add the year" in refusal("week,cases / 1,5 / 2,3 / 51,2 / 52,4", year=2015)
    assert "Leave out --year" in refusal("week,cases / 201601,5", year=2015)


def test_absent_days_are_zeros_and_absent_weeks_are_missing(read):
    days = "date,cases / 2016-01-03,5 / 2016-01-04, / 2016-01-06,2"
    assert read(days).cases == (5, None, 0, 2)
    assert read(days, gaps="missing").cases == (5, None, None, 2)
    weeks = "week,cases / 201601,5 / 201602,n/a / 201604,2"
    assert read(weeks).cases == (5, None, None, 2)
    assert "2 weeks" in read(weeks).warnings[0]
    assert read(weeks, gaps="zero").cases == (5, 0, 0, 2)


def test_days_sum_to_weeks_and_partial_weeks_are_named(read):
    text = "date,cases / 2016-01-02,4 / 2016-01-03,2 / 2016-01-04,1 / 2016-01-09,8"
    epi, iso = read(text, per="week"), read(text, per="week", weeks="iso")
    assert (epi.cases, epi.partial) == ((4, 11), (date(2015, 12, 27),))
    assert "1 of the 7 days" in epi.warnings[0]
    assert (iso.cases, iso.dates) == ((6, 9), (date(2015, 12, 28), date(2016, 1, 4)))


def test_months_have_their_lengths_and_do_not_split(read, refusal):
    text = "mes,casos / enero 2016,5 / feb 2016,3"
    assert read(text).days == (31, 29)
    assert "Leave out --per" in refusal(text, per="week")


def test_a_line_list_counts_rows_and_not_ages(read):
    text = (
        "caso,edad,fecha inicio,fecha nacimiento,clasificación"
        " / 1,30,03/01/2016,01/01/1986,confirmado / 2,41,09/01/2016,01/01/1975,descartado"
        " / 3,5,23/01/2016,01/01/2011,confirmado / 4,7,,01/01/2009,confirmado"
    )
    series = read(text, per="week")
    assert (series.dates, series.cases) == (WEEKS, (2, 0, 1))
    assert "1 case with no date" in series.warnings[0]
    assert "'descartado'" in series.warnings[1]
    assert read(text, per="week", where={"clasificacion": "confirmado"}).cases == (1, 0, 1)


def test_a_line_list_may_have_a_column_of_ones(read):
    assert read("id,date,cases / 7,2016-01-03,1 / 8,2016-01-03,1 / 9,2016-01-05,1").cases == (
        2,
        0,
        1,
    )


def test_a_mistyped_year_among_days_is_pointed_out(read):
    series = read("date,cases / 2016-01-03,5 / 2016-01-04,2 / 2017-01-05,1")
    assert "between 2016-01-04 and 2017-01-05" in series.warnings[0]


def test_running_totals_with_gaps_and_a_new_year(read):
    gap = read("week,cumulative / 201601,5 / 201603,12 / 201604,15")
    assert gap.cases == (5, None, None, 3)
    assert "increase of 7" in gap.warnings[0]
    assert read("week,cumulative / 201551,5 / 201552,9 / 201601,2").cases == (5, 4, 2)
    assert "earlier cases" in read("week,cumulative / 201601,900 / 201602,905").warnings[0]


@pytest.mark.parametrize(
    "text",
    ["week,cases / 201601,5 / 201602,3 / Total,9", "city,2016W1,2016W2,Total / A,5,3,9"],
)
def test_a_total_that_disagrees_is_reported(read, text):
    series = read(text)
    assert series.cases == (5, 3)
    assert "add up" in series.warnings[0]


PLACES = "week,state,city,cases / 201601,Sur,Sur,1 / 201601,Sur,Paz,2 / 201601,Norte,Paz,4"


def test_regions_within_regions(read, refusal):
    assert read(PLACES, region="sur").cases == (1,)
    assert read(PLACES, where={"state": "Sur"}).cases == (3,)
    assert read(PLACES, region="Paz", where={"state": "Norte"}).cases == (4,)
    assert "several places" in refusal(PLACES, region="Paz")
    assert "Did you mean 'Norte'" in refusal(PLACES, region="Nortte")


def test_a_sum_of_regions_is_announced_and_missing_where_one_is(read):
    assert "Added up 3 regions" in read(PLACES).warnings[0]
    assert not read(PLACES, region="all").warnings
    assert read(PLACES + " / 201602,Sur,Sur,9").cases == (7, None)


def test_merged_cells_do_not_cut_a_region_short(refusal):
    assert "line 3" in refusal("city,week,cases / A,201601,5 / ,201602,3", region="A")


def test_all_regions_at_once(saved):
    text = PLACES.replace("Sur,Sur", "Sur,Luz") + " / 201601,Sur,Mar,8"
    regions = read_regions(saved(text), ReadingOptions())
    totals = {name: series.total for name, series in regions.items()}
    assert totals == {"Luz": 1, "Paz (Sur)": 2, "Paz (Norte)": 4, "Mar": 8}


@pytest.mark.parametrize("options", [{"per": "year"}, {"year": 16}, {"column": 3}, {"where": "a"}])
def test_bad_options_are_refused(refusal, options):
    assert next(iter(options)) in refusal("week,cases / 201601,5", **options)
