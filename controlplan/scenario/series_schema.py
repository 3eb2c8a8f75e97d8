"""The keys of a series."""

from typing import Annotated, Any

from pydantic import Field, StrictBool

from controlplan.scenario.fields import Date, Row, Section, Text, choice, whole_number

_AS_DATA = "With file: as the option of the data command."


class SeriesKeys(Section):
    """A name that varies in time: time and values, or a file and its column."""

    time: Row = Field((), description="The times of the points, in rising order.")
    values: Row = Field((), description="The value at each time, or for each period from first.")
    file: Text = Field("", description="A table of dated values, relative to the scenario.")
    column: Text | None = Field(None, description="With file: the column that holds the values.")
    unit: Annotated[Any, choice("celsius", "mm/day")] | None = Field(
        None, description="With file: the unit to convert to. By default, the one the model states."
    )
    by_place: StrictBool = Field(
        False, description="With file: each place reads the region of its own name."
    )
    region: Text | None = Field(None, description=_AS_DATA)
    where: dict[str, Text] | None = Field(None, description=_AS_DATA)
    sheet: Text | None = Field(None, description=_AS_DATA)
    date_column: Text | None = Field(None, description=_AS_DATA)
    dates: Text | None = Field(None, description=_AS_DATA)
    dated: Text | None = Field(None, description=_AS_DATA)
    weeks: Text | None = Field(None, description=_AS_DATA)
    year: Annotated[int, whole_number(1)] | None = Field(None, description=_AS_DATA)
    each: Text | None = Field(None, description=_AS_DATA)
    per: Text | None = Field(None, description=_AS_DATA)
    gaps: Text | None = Field(None, description=_AS_DATA)
    cumulative: StrictBool | None = Field(None, description=_AS_DATA)
    revisions: Text | None = Field(None, description=_AS_DATA)
    decimal: Text | None = Field(None, description=_AS_DATA)
    first: Date | None = Field(
        None, description="In place of a file: the first period's first day."
    )
    days: Row = Field((1.0,), description="With first: the length of every period, or of each.")
    source: Text = Field("", description="Where the values come from.")

    @property
    def lengths(self) -> tuple[float, ...]:
        """The days in each period."""
        return self.days * len(self.values) if len(self.days) == 1 else self.days
