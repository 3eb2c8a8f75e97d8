"""Surveillance and weather files, as agencies save them, to a value for each period."""

from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.questions import Answer, QuestionError
from controlplan.surveillance.reading import read_cases, read_regions
from controlplan.surveillance.series import CaseSeries, Measurements
from controlplan.surveillance.weather import WeatherColumns, read_series, weather_columns

__all__ = [
    "Answer",
    "CaseSeries",
    "Measurements",
    "QuestionError",
    "ReadingOptions",
    "WeatherColumns",
    "read_cases",
    "read_regions",
    "read_series",
    "weather_columns",
]
