from datetime import date

import pytest

from controlplan.errors import InputError
from controlplan.surveillance import QuestionError, ReadingOptions, read_series, weather_columns


@pytest.fixture
def series(saved):
    return lambda text, unit=None, **options: read_series(
        saved(text), ReadingOptions(**options), unit
    )


def daily(name, values):
    return " / ".join(
        [f"date;{name}", *(f"2024-01-0{at};{v}" for at, v in enumerate(values.split(), 1))]
    )


def test_nasa_power(field):
    file = field / "power-weather.csv"
    assert weather_columns(file) == ("T2M", "PRECTOTCORR")
    read = read_series(file, ReadingOptions(column="T2M"))
    assert (read.dates[0], read.values) == (date(2023, 12, 30), (25, 26, 27, 28, 27.5))
    assert read.bridged == (date(2024, 1, 1),)
    assert "-999" in read.warnings[0]


def test_nasa_power_s_months_are_rates_already(series):
    text = "PARAMETER,YEAR,JAN,FEB,MAR,ANN / T2M,2023,-2.5,1,3,9 / PRECTOTCORR,2023,2.5,4,-999,3"
    assert series(text, column="T2M").values == (-2.5, 1, 3)
    assert series(text, "mm/day", column="PRECTOTCORR").values == (2.5, 4)


def test_chap_s_kelvin_and_metres(field):
    file = field / "date-ranges.csv"
    temperature, rain = (
        read_series(file, ReadingOptions(column=column), unit)
        for column, unit in zip(weather_columns(file), ("celsius", "mm/day"), strict=True)
    )
    assert (temperature.values[0], rain.values[0]) == pytest.approx((295.4 - 273.15, 1 / 7))
    assert "kelvin" in temperature.warnings[0]
    assert "metres" in rain.warnings[0]


@pytest.mark.parametrize(
    ("name", "written", "unit", "values", "words"),
    [
        ("temp", "293.15 -999 303.15", None, [20, 25, 30], "kelvin"),
        ("x", "293.15 298.15 303.15", "celsius", [20, 25, 30], "kelvin"),
        ("x", "293.15 298.15 303.15", None, [293.15, 298.15, 303.15], "kelvin"),
        ("TAVG", "68 9999.9 86", None, [20, 25, 30], "Fahrenheit"),
        ("temperatura", "-2,5 -99,9 1,5", None, [-2.5, -0.5, 1.5], "-99.9"),
        ("temp", "20 250.5 30", None, [20, 25, 30], "impossible"),
        ("x", "1 1e20 3", None, [1, 2, 3], "no value"),
        ("x", "1 NA NA 4", None, [1, 2, 3, 4], "bridged"),
        ("x", "NA 2 3 -9999", None, [2, 3], "only for the periods"),
        ("rain", "T -1 4", None, [0, 2, 4], "impossible"),
        ("rain (in)", "1 99.99 0", "mm/day", [25.4, 12.7, 0], "inches"),
        ("temp", "27 0 28", None, [27, 27.5, 28], "no value: 0"),
        ("temp", "5 0 3", None, [5, 0, 3], None),
        ("pr", "1e-5 1e-4", "mm/day", [0.864, 8.64], "a second"),
        ("rain", "1 2 3 4 5 6 7 8 9", None, list(range(1, 10)), "running total"),
        ("visitors", "900 999 1100", None, [900, 999, 1100], None),
    ],
)
def test_other_units_and_fill_values_never_pass_in_silence(
    series, name, written, unit, values, words
):
    read = series(daily(name, written), unit)
    assert read.values == pytest.approx(values)
    assert words in " ".join(read.warnings) if words else not read.warnings


@pytest.mark.parametrize(
    ("written", "words"), [("250 290 310", "tenths"), ("-999 NA", "no usable")]
)
def test_temperatures_that_cannot_be_told_are_refused(series, written, words):
    with pytest.raises(InputError, match=words):
        series(daily("temp", written))


def test_a_period_s_rain_is_divided_by_its_own_days(series):
    text = "year,month,rain / 2024,1,62 / 2024,3,124 / 2024,4,30"
    assert series(text, "mm/day").values == pytest.approx([2, 3, 4, 1])
    assert "unit: mm/day" in series(text).warnings[0]
    assert series(text.replace("rain", "rain (mm/day)"), "mm/day").values[0] == 62


def test_hours_become_days_and_days_weeks(series):
    hours = [f"2024,1,{day},{hour},{day + hour % 2},0.5" for day in (6, 7, 8) for hour in range(24)]
    text = " / ".join(["YEAR,MO,DY,HR,T2M,rain", *hours])
    assert series(text, column="rain").values == (12, 12, 12)
    weekly = series(text, column="T2M", per="week")
    assert (weekly.days, weekly.values) == ((1, 2), (6.5, 8))


@pytest.mark.parametrize("heading", ["location", "station"])
def test_several_stations_need_a_choice(series, heading):
    text = f"{heading},week,temp / A,202401,20 / B,202401,30"
    with pytest.raises(QuestionError) as caught:
        series(text)
    assert [series(text, **each.options).values for each in caught.value.answers] == [
        (20,),
        (30,),
        (25,),
    ]


def test_the_mean_temperature_may_come_from_the_extremes(series, saved):
    text = "date,dew point temp,TMAX,TMIN / 2024-01-01,5,30,20 / 2024-01-02,5,32,22"
    column, rain = weather_columns(saved(text))
    assert (series(text, "celsius", column=column).values, rain) == ((25, 27), None)
    with pytest.raises(InputError, match="no mean temperature or rain"):
        weather_columns(saved("date,wind / 2024-01-01,5"))


INMET_HOURS = (f"2023/01/0{d};{h:02}00 UTC;,25;2{d},5;15;" for d in (1, 2) for h in range(24))
STATIONS = {
    "INMET by the hour": (
        "REGIAO:;SE / UF:;SP / LATITUDE:;-23,49 / DATA DE FUNDACAO:;25/07/06 / Data;Hora UTC;"
        "PRECIPITAÇÃO TOTAL, HORÁRIO (mm);TEMPERATURA DO AR (°C);TEMPERATURA DO ORVALHO; / "
        + " / ".join(INMET_HOURS),
        [21.5, 22.5, 6, 6],
    ),
    "INMET by the month": (
        "Data Medicao;NUMERO DE DIAS COM PRECIP. PLUV;PRECIPITACAO TOTAL(mm);TEMPERATURA MEDIA"
        " / 2023-01-31;10;310;24,5 / 2023-02-28;12;56;25",
        [24.5, 25, 10, 2],
    ),
    "NOAA in US units": (
        "DATE,PRCP,TMAX,TMIN / 2023-01-01,0.10,86,68 / 2023-01-02,0.50,95,77",
        [25, 30, 2.54, 12.7],
    ),
    "NOAA in tenths": (
        "DATE,PRCP,TMAX,TMIN / 2023-01-01,30,300,222 / 2023-01-02,127,310,230",
        [26.1, 27, 3, 12.7],
    ),
    "Open-Meteo": (
        "latitude,longitude,elevation,timezone / 4.3,-74.8,289.0,GMT /  / time,"
        "apparent_temperature_mean (°C),temperature_2m_mean (°C),precipitation_hours (h),"
        "precipitation_sum (mm) / 2023-01-01,31,27.1,4,3.0 / 2023-01-02,32,28.1,0,0.0",
        [27.1, 28.1, 3, 0],
    ),
    "a line of units": (
        "date,temperature,rain / ,K,in / 2023-01-01,300,0.5 / 2023-01-02,301,0",
        [26.85, 27.85, 12.7, 0],
    ),
    "short names": ("AAAAMMJJ;RR;TMED / 20230101;3.0;25 / 20230102;0.0;26", [25, 26, 3, 0]),
}


@pytest.mark.parametrize("name", STATIONS)
def test_stations_and_services(series, saved, name):
    text, expected = STATIONS[name]
    columns = zip(weather_columns(saved(text)), ("celsius", "mm/day"), strict=True)
    values = [v for column, unit in columns for v in series(text, unit, column=column).values]
    assert values == pytest.approx(expected)


def test_a_temperature_is_not_read_as_rain(series):
    with pytest.raises(InputError, match="cannot be read in mm/day"):
        series(daily("T2M", "25 26"), "mm/day")
