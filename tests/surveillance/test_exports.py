"""Files as DHIS2, CHAP, EWARS, TabNet and bulletins export them, in their various spellings."""

from datetime import date

import pytest

import controlplan
from controlplan.surveillance import QuestionError, ReadingOptions, read_cases

CURVE = (4, 9, 15, 31, 22, 12)


@pytest.mark.parametrize(
    ("name", "given", "asked", "first", "cases"),
    [
        ("date-ranges.csv", {}, None, "2019-12-16", CURVE),
        ("year-month.csv", {}, None, "2018-01-01", tuple(range(3, 18))),
        ("dhis2-weeks.csv", {}, None, "2023-02-20", CURVE),
        ("dhis2-stacked.csv", {}, '--where "Data=Dengue cases"', "2022-02-27", CURVE),
        ("week-53-every-year.csv", {}, "--weeks calendar", "2017-12-10",
         (14, 21, 14, 3, 28, 21, 14, 7)),
        ("tabnet.csv", {"region": "Vila Alta"}, None, "2018-12-30", (0, 3, 8, 0, 0, 2)),
        ("revised-totals.csv", {}, "--revisions later", "2024-03-03", (10, 15, 33, 0, 32, 40)),
        ("line-break-in-cell.xlsx", {"region": "North"}, None, "2016-01-01", (1,) * 8),
        ("dates-from-1904.xlsx", {}, None, "2016-01-03", (5, 9, 20, 41, 33, 18)),
        ("strict-open-xml.xlsx", {}, None, "2016-01-03", (5, 9, 20, 41, 33, 18)),
    ],
)  # fmt: skip
def test_field_files(field, name, given, asked, first, cases):
    if asked:
        with pytest.raises(QuestionError) as caught:
            read_cases(field / name)
        (answer,) = caught.value.answers
        assert answer.flags == asked
        assert asked in str(caught.value)
        given = answer.options
    series = read_cases(field / name, ReadingOptions(**given))
    assert (str(series.dates[0]), series.cases) == (first, cases)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("no-counts-yet.csv", "'weekly_hospitalised_cases' is empty"),
        ("uncalculated-formula.xlsx", "cell C5"),
        ("power-weather.csv", "no column of cases"),
    ],
)
def test_field_files_without_counts_are_refused_and_offer_no_option(field, name, words):
    with pytest.raises(controlplan.InputError, match=words) as caught:
        read_cases(field / name)
    assert "--" not in caught.value.problem


def test_a_cap_merged_over_two_places_is_refused(field, cases):
    with pytest.raises(controlplan.InputError, match="C2:C3"):
        controlplan.allocate(cases / "town.yaml", field / "merged-cap.xlsx", budget=1000)


@pytest.mark.parametrize(
    ("heading", "periods", "first", "days"),
    [
        ("pe", "2023W8|2023W9", "2023-02-20", (7, 7)),
        ("Period", "W8 2023|W9 2023", "2023-02-20", (7, 7)),
        ("time_period", "2023-W08|2023-W09", "2023-02-20", (7, 7)),
        ("time_period", "2023-S08|2023-S09", "2023-02-19", (7, 7)),
        ("epiweek", "2023W8|2023W9", "2023-02-19", (7, 7)),
        ("period", "2023SunW8|2023SunW9", "2023-02-19", (7, 7)),
        ("period", "2023WedW1|2023WedW2", "2023-01-04", (7, 7)),
        ("period", "2023ThuW1|2023ThuW2", "2022-12-29", (7, 7)),
        ("period", "2023SatW1|2023SatW2", "2022-12-31", (7, 7)),
        ("period", "2020W53|2021W1", "2020-12-28", (7, 7)),
        ("period", "20230220|20230221", "2023-02-20", (1, 1)),
        ("period", "202212|202301", "2022-12-01", (31, 31)),
        ("x", "2022M12|2023M01", "2022-12-01", (31, 31)),
        ("Period", "January 2023|February 2023", "2023-01-01", (31, 28)),
        ("Mês", "2023/Jan|2023/Fev", "2023-01-01", (31, 28)),
        ("Period", "Week 8 2023-02-20 - 2023-02-26|Week 9 2023-02-27 - 2023-03-05", "2023-02-20",
         (7, 7)),
        ("semana", "SE 1 (03/01/2016 a 09/01/2016)|SE 2 (10/01/2016 a 16/01/2016)", "2016-01-03",
         (7, 7)),
        ("week", "27 Dec - 2 Jan 2016|3-9 Jan 2016", "2015-12-27", (7, 7)),
        ("week", "Jan 3, 2016 to Jan 9, 2016|Jan 10, 2016 to Jan 12, 2016", "2016-01-03", (7, 3)),
        ("semana", "03/01 al 09/01/2016|10/01 al 16/01/2016", "2016-01-03", (7, 7)),
        ("x", "2016-01-03/2016-01-10|2016-01-10/2016-01-17", "2016-01-03", (7, 7)),
        ("x", "20160101-20160131|20160201-20160229", "2016-01-01", (31, 29)),
        ("x", "2016-01-11_2016-01-20|2016-01-21_2016-01-31", "2016-01-11", (10, 11)),
        ("from;to", "2016-01-03;2016-01-09|2016-01-10;2016-01-23", "2016-01-03", (7, 14)),
        ("year;weekofyear", "2016;1|2016;2", "2016-01-03", (7, 7)),
        ("anoepidemiologico;semanaepidemiologica", "2016;1|2016;2", "2016-01-03", (7, 7)),
        ("date;dayofweek", "2016-01-03;7|2016-01-04;1", "2016-01-03", (1, 1)),
        ("Année;Semaine épidémiologique", "2016;1|2016;2", "2016-01-03", (7, 7)),
        ("EPIYR;MORBIDITYWEEK", "2016;1|2016;2", "2016-01-03", (7, 7)),
        ("Año;S.E.", "2.016;1ª|2.016;2ª", "2016-01-03", (7, 7)),
        ("anio_min;sepi_min", "2016;S.E. 1|;Semana Nº 2", "2016-01-03", (7, 7)),
        ("Mois", "janvier 2016|févr. 2016", "2016-01-01", (31, 29)),
        ("x", "dic-15|ene-16", "2015-12-01", (31, 31)),
        ("x", "lundi 1er août 2016|mardi 2 août 2016", "2016-08-01", (1, 1)),
        ("semaine", "du 3 au 9 juillet 2016|du 10 au 16 juillet 2016", "2016-07-03", (7, 7)),
        ("week", "Jan 3-9, 2016|Jan 10-16, 2016", "2016-01-03", (7, 7)),
        ("week", "(2016-01-02, 2016-01-09]|(2016-01-09, 2016-01-16]", "2016-01-03", (7, 7)),
        ("week", "2016-W01-1|2016-W02-1", "2016-01-04", (7, 7)),
        ("Period", "SunW9 2022|SunW10 2022", "2022-02-27", (7, 7)),
        ("début;fin", "2016-01-11;2016-01-20|2016-01-21;2016-01-31", "2016-01-11", (10, 11)),
        ("season_week;week_start_date", "1;1990-04-30|2;1990-05-07", "1990-04-30", (7, 7)),
        ("Data;Period", "Dengue;2023W8|Dengue;2023W9", "2023-02-20", (7, 7)),
    ],
)  # fmt: skip
def test_periods_are_told_by_their_values(read, heading, periods, first, days):
    one, two = periods.split("|")
    series = read(f"{heading};denguecases / {one};9 / {two};4")
    assert (str(series.dates[0]), series.days, series.cases) == (first, days, (9, 4))


@pytest.mark.parametrize(
    "text",
    [
        "periodid,periodname,periodcode,perioddescription,organisationunitid"
        ",organisationunitname,Dengue"
        " / 2023W8,W8 2023,2023W8,,Ab3,Hill,9 / 2023W9,W9 2023,2023W9,,Ab3,Hill,4",
        "dataelement,period,orgunit,categoryoptioncombo,attributeoptioncombo,value"
        ",storedby,lastupdated"
        " / f7,2023W8,Ab3,m1,x,5,ann,2023-03-01T10:00:00 / f7,2023W8,Ab3,f1,x,4,ann"
        ",2023-03-02T10:00:00"
        " / f7,2023W9,Ab3,m1,x,4,ann,2023-03-09T10:00:00",
        "Data,Period,Organisation unit,Value,Numerator,Denominator,Factor,Multiplier,Divisor"
        " / Dengue,2023W8,Hill,9.0,0,0,0,0,0 / Dengue,2023W9,Hill,4.0,0,0,0,0,0",
        "Organisation unit,2023W8,2023W9 / Hill,9,4",
        "place,2023-02-20/2023-02-26,2023-02-27/2023-03-05 / Hill,9,4",
    ],
)  # fmt: skip
def test_dhis2_layouts(read, text):
    series = read(text)
    assert (series.dates, series.cases) == ((date(2023, 2, 20), date(2023, 2, 27)), (9, 4))


def test_another_indicator_s_periods_and_numbers_do_not_matter(read, answers):
    text = "Item,Period,Value / Min temperature,202302,-1.125 / Cases,2023W8,9 / Cases,2023W9,4"
    assert answers(text) == ['--where "Item=Cases"']
    assert read(text, where={"item": "cases"}).cases == (9, 4)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("period,cases / 2023Q1,5 / 2023Q2,3", "Export days, weeks or months"),
        ("x,cases / 2016-01-03/2016-01-09,5 / 2016-01-04/2016-01-10,3", "overlap"),
        ("period,cases / 2023W8,5 / 2023SunW9,3", "different days"),
        ("Período:2019-2020 / Município;Semana 01;Semana 02 / A;1;2", "may be their sum"),
        ("Updated in 2020 / week,cases / 1,5 / 2,3", "--year"),
        ("Dengue 2020 / week,cases / 52,5 / 1,3", "--year 2019"),
    ],
)
def test_what_cannot_be_read_says_why(refusal, text, words):
    assert words in refusal(text)


def test_a_gap_between_ranges_is_missing(read):
    series = read("x,cases / 2016-01-01/2016-01-10,5 / 2016-01-16/2016-01-25,3")
    assert (series.per, series.days, series.cases) == ("period", (10, 5, 10), (5, None, 3))


def test_the_last_week_counted_from_new_year_has_its_true_days(field, read):
    options = ReadingOptions(weeks="calendar")
    assert read_cases(field / "week-53-every-year.csv", options).days[2:5] == (7, 1, 7)
    dated = read("date,cases / 2016-12-16,5 / 2016-12-23,3 / 2017-01-01,4 / 2017-01-08,1")
    assert dated.days == (7, 9, 7, 7)


def test_weeks_from_new_year_may_bear_iso_numbers(read, answers):
    text = "year,week,cases / 1993,51,5 / 1994,52,3 / 1994,1,4 / 1994,2,1"
    assert answers(text)[0] == "--weeks calendar"
    series = read(text, weeks="calendar")
    assert (series.dates[1], series.cases) == (date(1994, 1, 1), (5, 3, 4, 1))


TABNET = [
    ("Período:2019 / Município;Semana 01;Semana 02;Semana 04;Ign/Branco;Total / A;3;-;8;1;12", {}),
    ("Casos por semana / Ano notificação: 2019 / Semana epidem.;Casos Prováveis"
     " / Em Branco/ign;1 / Semana 01;3 / Semana 04;8 / Total;12 / &", {}),
    ("Período:2019 / Semana epidem.;420200 ALTA;420240 BOA;Total / Em Branco/ign;1;-;1"
     " / Semana 01;3;-;3 / Semana 02;-;2;2 / Semana 04;8;-;8 / Total;12;2;14", {"region": "alta"}),
    ("Semana epidem.;2018;2019;Total / Ignorada;-;1;1 / Semana 01;-;3;3 / Semana 02;5;-;5"
     " / Semana 04;-;8;8 / Total;5;12;17", {"year": 2019}),
    ("Ano 1º Sintoma(s): 2019 / Período:2019-2020 / Commune;S1;S2;S4;Autre;Total"
     " / A;3;-;8;1;12", {}),
    ("Ano;Semana 01;Semana 02;Semana 04;Total / Em Branco/ign;1;-;-;1 / 2019;3;-;8;11", {}),
    ("Dengue, 2019 (updated 5 May 2020) / Dengue 2019 / week,cases / 1,3 / 2,- / 4,8"
     " / Unknown,1 / Total,12", {}),
]  # fmt: skip


@pytest.mark.parametrize(("text", "options"), TABNET)
def test_totals_prove_zeros_and_unknown_weeks_are_reported(read, text, options):
    series = read(text, **options)
    assert (series.dates[0], series.cases) == (date(2018, 12, 30), (3, 0, 0, 8))
    assert series.warnings == ("Left out 1 case with no week.",)


def test_an_unknown_week_counts_only_for_its_own_region(field):
    assert not read_cases(field / "tabnet.csv", ReadingOptions(region="Porto Baixo")).warnings


def test_what_totals_do_not_prove_stays_missing(read):
    weeks = "place,2019-W01,2019-W02,2019-W04,Total / A,3,{},8,{}"
    assert read(weeks.format("-", 12)).cases == (3, None, None, 8)
    assert read(weeks.format("", 11)).cases == (3, None, 0, 8)
    assert read(weeks.format("-", 11), gaps="missing").cases == (3, None, None, 8)


def test_the_rest_of_the_current_year_is_not_a_run_of_zeros(read):
    months = "Ano;Jan;Fev;Mar;Abr;Mai;Jun;Total / 2018;1;2;1;-;3;1;8 / 2019;4;2;-;-;-;-;6"
    assert read(months).dates[-1] == date(2019, 2, 1)


def test_a_revision_reaches_back_but_not_over_new_year(read):
    totals = "week,cumulative / 201550,10 / 201551,30 / 201552,34 / 201601,2 / 201602,9 / 201603,8"
    assert read(totals.replace("34", "25"), revisions="later").cases == (10, 15, 0, 2, 6, 0)


def test_the_file_s_own_nowcast_marks_incomplete_weeks(read):
    series = read("SE,casos_est,casos / 202403,30.5,10 / 202402,21,20 / 202401,25,25")
    assert (series.cases, series.incomplete, series.nowcast) == ((25, 20, 10), 2, (21, 30.5))


def test_partial_weeks_cover_only_their_days(read):
    series = read("date,cases / 2016-01-01,4 / 2016-01-02,2 / 2016-01-11,1", per="week")
    assert series.covered == ((date(2016, 1, 1), 2), (date(2016, 1, 3), 7), (date(2016, 1, 10), 2))


SINAN = (
    "TP_NOT,ID_AGRAVO,DT_NOTIFIC,SEM_NOT,NU_ANO,ID_MUNICIP,DT_SIN_PRI,ANO_NASC,ID_MN_RESI,FEBRE"
    " / 2,A90,2024-01-09,202402,2024,355030,2024-01-07,1980,355030,1"
    " / 2,A90,2024-01-10,202402,2024,355030,2024-01-07,1990,350950,2"
    " / 2,A90,2024-01-11,202402,2024,350950,2024-01-08,1975,355030,1"
)


def test_a_notification_form_asks_for_its_date_and_its_kind_of_place(read, answers):
    assert answers(SINAN) == ["--date-column DT_SIN_PRI", "--date-column DT_NOTIFIC"]
    assert read(SINAN, date_column="DT_SIN_PRI").cases == (2, 1)
    options = {"date_column": "DT_SIN_PRI", "region": "355030"}
    assert '--where "ID_MN_RESI=355030"' in answers(SINAN, **options)
    assert read(SINAN, where={"ID_MN_RESI": "355030"}, **options).cases == (1, 1)


def test_a_rare_mistyped_date_does_not_stop_a_list_of_cases(read):
    rows = [f"{at},2016-01-0{at % 2 + 1}" for at in range(200)]
    series = read(" / ".join(["id,date", *rows, "200,0216-01-01"]))
    assert series.cases == (100, 100)
    assert "Left out 1 case with no date: line 202." in series.warnings


@pytest.mark.parametrize(
    ("text", "options", "first", "cases"),
    [
        ("Tahun;Minggu;Kasus / 2015;50;9 / 2015;51;4 / 2015;52;7 / 2016;1;3 / 2016;2;8 / 2016;3;1",
         {}, "2015-12-13", (9, 4, 7, 3, 8, 1)),
        ("District,Nov-15,Dec-15,Jan-16 / A,9,4,5", {}, "2015-11-01", (9, 4, 5)),
        ("Dengue 2016 / date,cases / Jan-03,9 / Jan-10,4", {}, "2016-01-03", (9, 4)),
        ("Semana;Casos 2023;Casos 2024 / 1;9;3 / 2;4;5", {"year": 2024}, "2023-12-31", (3, 5)),
        ("Año;Semana;Dengue;;Zika; / ;;Casos;Muertes;Casos;Muertes / 2016;1;9;0;3;0"
         " / 2016;2;4;0;1;0", {"column": "Zika Casos"}, "2016-01-03", (3, 1)),
        ("As of,Cases to date / 2024-03-03,10 / 2024-03-10,25", {}, "2024-03-03", (10, 15)),
        ("Date;Nouveaux cas;Cas cumulés;Décès / 3 janv. 2016;9;9;0 / 10 janv. 2016;4;13;1",
         {}, "2016-01-03", (9, 4)),
        ("FEC_NOT,INI_SIN,confirmados / 2016-01-05,2016-01-03,1 / 2016-01-06,2016-01-03,0"
         " / 2016-01-09,2016-01-04,1", {"date_column": "INI_SIN"}, "2016-01-03", (2, 1)),
        ("id,enfermedad,fecha / 7,Dengue grave,2016-01-03 / 9,Dengue sin signos,2016-01-03"
         " / 12,Dengue grave,2016-01-04", {}, "2016-01-03", (2, 1)),
    ],
)  # fmt: skip
def test_other_agencies_spellings(read, text, options, first, cases):
    series = read(text, **options)
    assert (str(series.dates[0]), series.cases) == (first, cases)


def test_a_compilation_has_periods_of_its_own_for_each_place(read, answers):
    text = (
        "adm_0_name,calendar_start_date,calendar_end_date,dengue_total,case_definition,T_res"
        " / PERU,2016-01-03,2016-01-09,9,Total,Week / PERU,2016-01-10,2016-01-16,4,Confirmed,Week"
        " / FIJI,2016-01-01,2016-01-31,41,Total,Month / FIJI,2016-02-01,2016-02-29,40,Total,Month"
    )
    assert answers(text) == ['--where "T_res=Week"', '--where "T_res=Month"']
    peru, fiji = (read(text, region=name) for name in ("Peru", "Fiji"))
    assert (peru.days, peru.cases, fiji.days, fiji.cases) == ((7, 7), (9, 4), (31, 29), (41, 40))


@pytest.mark.parametrize("weather", ["Hum", "pluie", "pressure"])
def test_weather_is_never_taken_for_cases(refusal, weather):
    assert "--" not in refusal(f"year,week,{weather} / 2016,1,80 / 2016,2,75")
