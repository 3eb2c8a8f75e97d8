"""The keys of a model, as it is written inline or in a file of its own."""

from typing import Annotated, Any

from pydantic import Field, StrictBool

from controlplan.language.messages import tr, translatable
from controlplan.scenario.fields import (
    Formula,
    KeyMistake,
    Name,
    Names,
    Number,
    Section,
    Text,
    expected,
    problem_of,
    read_name,
    reader,
)


def _read_described(given: Any) -> list[str] | dict[str, str]:
    if not isinstance(given, list | dict):
        raise expected(tr("a list of names, or 'name: description' entries"), given)
    names: dict[str, str] = {}
    for key, entry in enumerate(given) if isinstance(given, list) else given.items():
        written, words = (entry, "") if isinstance(given, list) else (key, entry)
        try:
            name = read_name(written)
        except ValueError as error:
            raise KeyMistake(str(key), problem_of(error)) from None
        if name in names:
            raise KeyMistake(str(key), tr("'{name}' is listed twice. Keep one.", name=name))
        if words is not None and not isinstance(words, str):
            cure = tr("Values belong in the scenario, outside the model.")
            raise KeyMistake(name, problem_of(expected(tr("a description in words"), words, cure)))
        names[name] = (words or "").strip()
    return list(names) if isinstance(given, list) else names


Described = Annotated[
    list[str] | dict[str, str],
    reader(
        _read_described,
        type=["array", "object"],
        items={"type": "string"},
        additionalProperties={"type": ["string", "null"]},
    ),
]


class FlowKeys(Section):
    """Individuals that move between compartments, or into or out of the model."""

    source: Name | None = Field(None, alias="from", description="The compartment that they leave.")
    target: Name | None = Field(None, alias="to", description="The compartment that they enter.")
    rate: Formula = Field(description=translatable("Individuals per unit time, such as gamma * I."))
    infection: StrictBool = Field(False, description="Whether these are new infections, for R0.")
    count: Name | None = Field(None, description="The name of a running total of this flow.")


class ThresholdKeys(Section):
    """A constant level at which the model's source says that the disease dies out."""

    control: Name = Field(description=translatable("One of the model's controls."))
    level: Number = Field(description=translatable("The level that the source gives."))
    statement: Text = Field("", description="What the source says, for reports.")


class ModelKeys(Section):
    """A compartment model: either compartments with flows, or equations."""

    name: Text = Field("", description="What reports call the model.")
    source: Text = Field("", description="Where the model comes from.")
    compartments: Described = Field([], description="A list, or name to description.")
    flows: list[FlowKeys] = Field([], description="The movements between compartments.")
    equations: dict[Name, Formula] = Field({}, description="Compartment to right-hand side.")
    new_infections: dict[Name, Formula] = Field(
        {}, description="With equations: infected compartment to its rate of new infections."
    )
    counts: dict[Name, Formula] = Field({}, description="With equations: count to its rate.")
    infected: Names = Field([], description="The compartments that carry the infection.")
    hosts: Names = Field([], description="The infected compartments that are human.")
    outcome: Name | None = Field(
        None, description="The count that 'averted' means: by default cases, else the first."
    )
    definitions: dict[Name, Formula] = Field({}, description="Named sub-expressions.")
    disease_free: dict[Name, Formula] | None = Field(
        None, description="The infection-free state, where it is not unique. Missing ones are 0."
    )
    parameters: Described = Field([], description="Parameter to description, with its unit.")
    controls: Described = Field([], description="Control to description, with its unit.")
    descriptions: dict[Name, Text] = Field({}, description="Count or other name to description.")
    published_thresholds: list[ThresholdKeys] = Field(
        [], description="Levels at which the source says that the disease dies out."
    )
