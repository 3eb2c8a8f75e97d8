"""The keys of a scenario file. scenario.schema.json is made from them."""

import re
from typing import Annotated, Any

from pydantic import Field, StrictBool

from controlplan.errors import InputError
from controlplan.language.messages import tr, translatable
from controlplan.language.wording import listed
from controlplan.model.expression import Expression, Inequality
from controlplan.model.parsing import parse_inequality
from controlplan.scenario.distributions import DISTRIBUTION_SCHEMA, read_distribution
from controlplan.scenario.fields import (
    Bound,
    Date,
    Formula,
    Moment,
    Name,
    Names,
    NotNegative,
    Number,
    PlacedName,
    Positive,
    Range,
    Row,
    Section,
    Text,
    choice,
    expected,
    number,
    one_or_more,
    or_named,
    read_formula,
    reader,
    whole_number,
)
from controlplan.scenario.hints import nearest_name
from controlplan.scenario.model_schema import ModelKeys
from controlplan.scenario.place_schema import PlacesKeys
from controlplan.scenario.scenario import Distribution, Goal
from controlplan.scenario.series_schema import SeriesKeys

FORMAT = 1
_GOALS = ("cost", "burden", "spend")
_ZERO, _ONE = Expression.of(0), Expression.of(1)


def _read_goal(given: Any) -> Goal:
    text: Any = given.strip() if isinstance(given, str) else ""
    if text.casefold() in _GOALS:
        return Goal(text.casefold())
    if peak := re.fullmatch(r"peak\s*\((.*)\)", text, re.DOTALL | re.IGNORECASE):
        return Goal("peak", read_formula(peak.group(1)))
    known = [*_GOALS, "peak(EXPRESSION)"]
    raise expected(listed(known, "or"), given, nearest_name(text, known))


def _read_limit(given: Any) -> Inequality:
    if not isinstance(given, str):
        raise expected(tr("an inequality such as 'I_h <= 500'"), given)
    try:
        return parse_inequality(given)
    except InputError as error:
        raise ValueError(error.problem) from None


Order = Annotated[
    float,
    number(
        translatable("a number above 0 and at most 1"),
        lambda x: 0 < x <= 1,
        exclusiveMinimum=0,
        maximum=1,
    ),
]
Limit = Annotated[Inequality, reader(_read_limit, type="string", pattern="[<>≤≥]")]
LimitList = Annotated[list[Limit], one_or_more(Limit)]
Minimize = Annotated[
    Goal, reader(_read_goal, anyOf=[{"enum": _GOALS}, {"type": "string", "pattern": r"^peak *\("}])
]
Uncertainty = Annotated[Distribution, reader(read_distribution, **DISTRIBUTION_SCHEMA)]
_Draws = dict[PlacedName, list[Number]]


class MemoryKeys(Section):
    """How far the past acts on the present."""

    order: Order = Field(1.0, description="Of the derivative. 1 is the ordinary equation.")
    orders: dict[Name, Order] = Field(
        {}, description="Compartment to its own order. Caputo with time_scale only."
    )
    time_scale: Positive = Field(
        1.0, description="τ in τ^(order−1) D^order x = f. It keeps rates in their usual unit."
    )
    raise_to_order: Names = Field(
        [],
        description="Instead of time_scale: all, or the names that enter rates as value^order.",
    )
    derivative: Annotated[Any, choice("caputo", "atangana-baleanu", "caputo-fabrizio")] = Field(
        "caputo", description="Its kind, with normalisation 1."
    )


class TimeKeys(Section):
    """The span of the plan."""

    horizon: Positive = Field(
        description=translatable("How long the plan runs, in the unit of time.")
    )
    period: Positive = Field(
        description=translatable("How long a control keeps one level. The last may be shorter.")
    )
    unit: Annotated[Any, choice("day", "week", "year")] = Field(
        "day", description="The unit of every time and rate. A year is 365.25 days."
    )
    start: Date | None = Field(None, description="The date of time 0, as year-month-day.")
    follow_up: NotNegative = Field(
        0.0, description="Time after the horizon, with controls idle, in which burden still counts."
    )
    plan_from: Moment = Field(
        0.0,
        description="A date or a time before which nothing is done, rounded up to the start of a "
        "period. Lead times count from it.",
    )


class CampaignKeys(Section):
    """What a field team can carry out, for the schedule command."""

    levels: list[Number] = Field([], description="The levels that the control can be run at.")
    min_run: Annotated[int, whole_number(0)] = Field(1, description="Shortest run, in periods.")
    min_rest: Annotated[int, whole_number(0)] = Field(1, description="Shortest rest, in periods.")
    max_starts: Annotated[int, whole_number(0)] | None = Field(
        None, description="The most changes from idle to a higher level."
    )
    start_cost: NotNegative = Field(0.0, description="Money for each start.")


class ControlKeys(Section):
    """One thing that the plan can do."""

    min: Bound = Field(0.0, description="The lowest level; -.inf for none.")
    max: Bound = Field(description=translatable("The highest level; .inf for none."))
    cost: Formula = Field(_ZERO, description="Money per unit time, such as 4e5 * insecticide^2.")
    campaign: CampaignKeys | None = Field(None, description="Rules for the schedule command.")


class ProgrammeKeys(Section):
    """Work that a team does, counted in its own unit."""

    taken_from: Text = Field(
        "", alias="from", description="A programme of the library, for the keys not given here."
    )
    library: Text = Field("", description="Written in place of from, with the library's values.")
    description: Text = Field("", description="What the work is, for reports.")
    unit: Text = Field("unit", description="The word for one unit of work, such as house.")
    target: Formula = Field(description=translatable("How many such units there are."))
    unit_cost: Formula = Field(description=translatable("Money for each unit done."))
    reachable: Formula = Field(_ONE, description="The highest share that can be covered.")
    covered: Formula = Field(_ZERO, description="The share covered at time 0.")
    half_life: Formula | None = Field(
        None, description="The time in which cover halves. Without it, cover lasts."
    )
    capacity: Formula | None = Field(None, description="The most units per unit time.")
    lead_time: NotNegative = Field(0.0, description="No work in periods that start before this.")
    delay: NotNegative = Field(
        0.0, description="From the work to its effect, rounded up to whole periods."
    )
    uses: dict[Name, Formula] = Field({}, description="Resource to the amount for one unit.")
    cuts: dict[Name, Formula] = Field(
        {}, description="Parameter or control to the share of it that full cover removes."
    )
    adds: dict[Name, Formula] = Field(
        {}, description="Parameter or control to what full cover adds to it, after the cuts."
    )
    campaign: CampaignKeys | None = Field(None, description="Rules for the schedule command.")


class CostKeys(Section):
    """The burden of the disease: illness + per_count + final."""

    illness: Formula = Field(_ZERO, description="Money per unit time, such as 100 * I_h.")
    per_count: dict[Name, Formula] = Field({}, description="Count to the price of one.")
    final: Formula = Field(_ZERO, description="Money at the end.")
    discount: NotNegative = Field(
        0.0, description="Yearly, as (1 + discount)^(−years): 0.03 is 3%."
    )
    currency: Text = Field("", description="A label for money, such as USD.")
    illustrative: StrictBool = Field(False, description="Whether reports call the prices examples.")


class LimitKeys(Section):
    """What every plan must keep to."""

    budget: NotNegative | None = Field(None, description="Cap on undiscounted control costs.")
    always: LimitList = Field([], description="Inequalities that hold throughout: I_h <= 500.")
    at_end: LimitList = Field([], description="Inequalities that hold at the horizon: R_e <= 1.")


class FitKeys(Section):
    """How the fit command matches the model to reported cases."""

    data: Annotated[list[Text], one_or_more(Text)] = Field(
        [], description="The file of cases, or several, relative to the scenario."
    )
    observes: Formula = Field(
        description=translatable(
            "What the data report, such as reporting * cases. A count is its increase in the "
            "period; anything else, its mean."
        )
    )
    error: Annotated[Any, choice("negative-binomial", "poisson", "least-squares")] = Field(
        "negative-binomial", description="How the reports scatter around the model."
    )
    estimate: dict[PlacedName, Range] = Field(
        description=translatable(
            "A [low, high] per parameter, compartment (its starting value) or order."
        )
    )
    drop_last: Annotated[int, whole_number(0)] = Field(
        0, description="How many incomplete periods to leave out at the end."
    )
    drift: Name | None = Field(
        None, description="A parameter that drifts, by a random walk whose size the data choose."
    )
    window: Positive | None = Field(
        None, description="Without time.start, time 0 is at most so long before the last count."
    )
    series_draws: dict[PlacedName, list[Row]] = Field(
        {}, description="Written by fit: a series' values in each draw, with spaces between them."
    )
    draws: Annotated[_Draws, or_named(_Draws)] = Field(
        {}, description="Written by fit: each estimate's joint draws, or a file with a column each."
    )


class ScenarioKeys(Section):
    """One outbreak, its prices and its limits."""

    format: Annotated[int, whole_number(1, most=FORMAT)] = Field(
        FORMAT, description="The file format: 1."
    )
    name: Text = Field("", description="The title of reports.")
    notes: Annotated[list[Text], one_or_more(Text)] = Field(
        [], description="What every reader of a result should know."
    )
    model: Annotated[ModelKeys, or_named(ModelKeys)] = Field(
        description=translatable(
            "A built-in model's name (such as zika-seair-sei), a model file, or the model."
        )
    )
    memory: MemoryKeys = Field({}, validate_default=True, description="The fractional derivative.")
    time: TimeKeys = Field(
        description=translatable("The plan's span, such as {horizon: 364, period: 7}.")
    )
    places: PlacesKeys | None = Field(None, description="Places that are planned together.")
    parameters: dict[PlacedName, Formula] = Field(
        {}, description="Name to a number, or to an expression of other parameters and t."
    )
    series: dict[PlacedName, SeriesKeys] = Field(
        {}, description="Name to its values in time. It may stand wherever t may."
    )
    initial: dict[PlacedName, Formula] = Field(
        {}, description="Compartment to its starting value. Missing ones are 0."
    )
    controls: dict[Name, ControlKeys] = Field({}, description="Control to its bounds and cost.")
    programmes: dict[Name, Annotated[ProgrammeKeys, or_named(ProgrammeKeys)]] = Field(
        {}, description="Programme to its field work, or to a name in the library."
    )
    resources: dict[Name, Formula] = Field(
        {}, description="Resource to its amount per unit time, shared by programmes and places."
    )
    costs: CostKeys = Field({}, validate_default=True, description="What the disease costs.")
    minimize: Minimize = Field(
        Goal(),
        description="cost (burden plus spend; the default), burden, spend or peak(EXPRESSION).",
    )
    limits: LimitKeys = Field({}, validate_default=True, description="What plans must keep to.")
    compare: dict[str, dict[PlacedName, Number]] = Field(
        {}, description="Label to an alternative's constant levels. Controls left out are idle."
    )
    uncertain: dict[PlacedName, Uncertainty] = Field(
        {}, description="Parameter to [low, high] or to a named distribution."
    )
    fit: FitKeys | None = Field(None, description="What the fit command estimates, and from what.")
