"""The keys under `places`."""

from typing import Annotated, Any

from pydantic import Field

from controlplan.language.messages import translatable
from controlplan.scenario.fields import Section, Share, Text, or_named, whole_number


class LinkKeys(Section):
    """Time that the residents of one place spend in another."""

    home: Text = Field(alias="from", description=translatable("The place where they live."))
    visited: Text = Field(alias="to", description=translatable("The place that they visit."))
    share: Share = Field(
        description=translatable("The part of their time that they spend there, such as 0.05.")
    )


class GravityKeys(Section):
    """Travel in proportion to a destination's population over its distance squared."""

    away: Share = Field(
        description=translatable("The part of their time that residents spend in other places.")
    )
    destinations: Annotated[int, whole_number(1)] = Field(
        5, description="Among how many of the strongest destinations that time is shared."
    )


class PlacesKeys(Section):
    """Places that share the budget and the resources, and may infect each other."""

    table: Annotated[list[dict[str, Any]], or_named(list[dict[str, Any]])] = Field(
        description=translatable(
            "Rows, or a file: name, each parameter or starting value that differs, and "
            "optionally latitude, longitude, cases (reported so far) and controls.NAME.max."
        )
    )
    travel: Annotated[list[LinkKeys], or_named(list[LinkKeys])] = Field(
        [], description="Rows, or a file, with from, to and share. The rest is spent at home."
    )
    gravity: GravityKeys | None = Field(
        None, description="Instead of travel: work it out from populations and coordinates."
    )
