"""The part of `optimize`'s report that is over draws: intervals, chances and the robust plan."""

from __future__ import annotations

import math

from controlplan.language.messages import tr
from controlplan.language.wording import listed, number, percent, sentences, with_unit
from controlplan.report.ahead import without_history
from controlplan.report.document import Paragraph, Part, Section
from controlplan.report.sections.comparison import repeats_no_action
from controlplan.report.sections.draws import (
    bands_chart,
    chances_table,
    objective_chart,
    outcomes_table,
    parameters_table,
)
from controlplan.report.sections.lasting import NOTABLE
from controlplan.report.sections.plan import past_marks
from controlplan.report.terms import Terms
from controlplan.report.work import Work
from controlplan.results.optimize import OptimizeRecord
from controlplan.results.uncertainty import LastingOverDraws, Robust, Uncertainty


def sections(data: OptimizeRecord) -> list[Section]:
    """The answer and the chances, which the terminal also shows; then the curves and the draws."""
    terms, work, found = Terms.of(data), Work(data), _as_shown(data)
    since = terms.calendar.since(work.edges[work.past])
    has_history = "comparison_ahead" in found
    words = [
        sentences(_scope_words(found), _outcome_words(terms, found)),
        sentences(
            _objective_words(terms, found, without_history(data)["objective"]),
            tr("Illness is counted {since}.", since=since) if has_history else "",
        ),
    ]
    if robust := found.get("robust"):
        whole = tr("Those figures include the past.") if has_history else ""
        words.append(sentences(_robust_words(terms, data["uncertainty"], robust), whole))
    parts: list[Part] = [*map(Paragraph, words)]
    parts += [objective_chart(terms, found), chances_table(terms, found)]
    details: list[Part] = [
        bands_chart(terms, found, data["trajectory"]["time"], past_marks(data), work.first_shown),
        outcomes_table(terms, found),
        parameters_table(terms, found),
        Paragraph(_check_words(terms, found), "note"),
    ]
    return [Section(tr("How sure it is"), parts, in_terminal=True), Section("", details)]


def _as_shown(data: OptimizeRecord) -> Uncertainty:
    """As the comparison is: without a history, and with what repeats no action folded into it."""
    found, terms = data["uncertainty"], Terms.of(data)
    no_action, *others = found.get("comparison_ahead") or found["comparison"]
    rows = [no_action.copy()]
    for row, nominal in zip(others, data["comparison"][1:], strict=True):
        if repeats_no_action(nominal, terms):
            rows[0]["chance_best"] += row["chance_best"]
        else:
            rows.append(row)
    return {**found, "comparison": rows}


def _scope_words(found: Uncertainty) -> str:
    names = [*(each["name"] for each in found["parameters"]), *found.get("series", ())]
    varied = listed(names) if len(names) <= 5 else tr("{count} values", count=len(names))
    if found.get("robust"):
        words = tr(
            "This section is over {count:,} fresh draws of {names}; other sections are at the "
            "nominal values, those written in the scenario.",
            count=found["draws"]["used"],
            names=varied,
        )
    else:
        words = tr(
            "This section is over {count:,} draws of {names}; other sections are at the nominal "
            "values, those written in the scenario.",
            count=found["draws"]["used"],
            names=varied,
        )
    return words


def _outcome_words(terms: Terms, found: Uncertainty) -> str:
    if lasting := found.get("lasting"):
        return _lasting_words(terms, lasting, found["level"])
    averted = found["comparison"][-1]["averted"]
    return tr(
        "In {share} of draws, the {outcome} averted within the run lie between {low} and {high}.",
        share=percent(found["level"]),
        outcome=terms.outcome,
        low=terms.outcome_amount(averted["low"]),
        high=terms.outcome_amount(averted["high"]),
    )


def _lasting_words(terms: Terms, lasting: LastingOverDraws, level: float) -> str:
    averted, postponed, amount = lasting["averted"], lasting["postponed"], terms.outcome_amount
    words = [
        tr(
            "On average the plan averts {averted} for good ({low} to {high} in {share} of draws).",
            averted=terms.outcomes(max(averted["mean"], 0.0)),
            low=amount(averted["low"]),
            high=amount(averted["high"]),
            share=percent(level),
        )
    ]
    if averted["low"] < 0:
        words.append(tr("Below 0, the plan leaves more in the end than no action does."))
    if (price := lasting["spend_per_averted"]) and price > 0 and terms.count:
        said = tr(
            "That is {price} per {one_outcome} that stays averted.",
            price=terms.money(price),
            one_outcome=terms.one_outcome,
        )
        words.append(said)
    by_then = terms.calendar.by(lasting["until"])
    if postponed["high"] <= NOTABLE * averted["mean"]:
        return sentences(*words, tr("Next to none come back {by_then}.", by_then=by_then))
    said = tr(
        "It only postpones another {postponed} ({low} to {high}), which are back {by_then}.",
        postponed=amount(postponed["mean"]),
        low=amount(postponed["low"]),
        high=amount(postponed["high"]),
        by_then=by_then,
    )
    chance = lasting["chance_most_returns"]
    most = tr("In {share} of draws, most of its gain comes back.", share=percent(chance))
    return sentences(*words, said, most if chance else "")


def _objective_words(terms: Terms, found: Uncertainty, nominal: float) -> str:
    plan, amount = found["comparison"][-1], terms.objective_amount
    # An alternative that is the plan under another name shares its wins, and takes none from it.
    same = (
        row
        for row in found["comparison"]
        if all(
            math.isclose(row["objective"][key], plan["objective"][key], rel_tol=1e-6)
            for key in ("low", "mean", "high")
        )
    )
    words = tr(
        "The plan's {objective} is {mean} on average ({nominal} at the nominal values). In "
        "{share} of draws it lies between {low} and {high}. The plan is the best of these "
        "alternatives in {best} of draws.",
        objective=terms.objective,
        mean=amount(plan["objective"]["mean"]),
        nominal=amount(nominal),
        share=percent(found["level"]),
        low=amount(plan["objective"]["low"]),
        high=amount(plan["objective"]["high"]),
        best=percent(round(sum(row["chance_best"] for row in same), 9)),
    )
    kept = tr("It keeps the limits in {share}.", share=percent(plan["chance_feasible"]))
    return sentences(words, kept if plan["limits"] else "")


def _robust_words(terms: Terms, found: Uncertainty, robust: Robust) -> str:
    (nominal, plan), amount = found["comparison"][-2:], terms.objective_amount
    count, gain = robust["draws"]["used"], robust["gain"]["value"]
    if robust["risk"] == "mean":
        before, after = nominal["objective"]["mean"], plan["objective"]["mean"]
        aim = tr(
            "The robust plan has the lowest mean {objective} over {count} other draws.",
            objective=terms.objective,
            count=count,
        )
    else:
        before, after = nominal["objective"]["worst_tenth"], plan["objective"]["worst_tenth"]
        aim = tr(
            "The robust plan has the lowest mean {objective} in the worst tenth over {count} "
            "other draws.",
            objective=terms.objective,
            count=count,
        )
    size = with_unit(amount(abs(gain)), percent(abs(gain) / before) if before > 0 else "")
    fresh = tr(
        "On the fresh draws, that figure is {after}, against {before} for the plan that is "
        "optimal at the nominal values: {difference}.",
        after=amount(after),
        before=amount(before),
        difference=tr("a gain of {size}", size=size)
        if gain >= 0
        else tr("a loss of {size}", size=size),
    )
    lower = tr(
        "The robust plan is the lower of the two in {share} of the fresh draws.",
        share=percent(robust["chance_lower"]),
    )
    kept = tr(
        "It keeps the limits in every draw that it was made for and in {share} of the fresh ones, "
        "against {nominal} for the nominal plan.",
        share=percent(plan["chance_feasible"]),
        nominal=percent(nominal["chance_feasible"]),
    )
    sure = _confidence_words(terms, robust, found["level"])
    return sentences(aim, fresh, sure, lower, kept if plan["limits"] else "")


def _confidence_words(terms: Terms, robust: Robust, level: float) -> str:
    low, high = robust["gain"]["low"], robust["gain"]["high"]
    if low is None or high is None:
        return tr("The draws are too few to say how sure that is.")
    words = tr(
        "With {share} confidence, the gain is between {low} and {high}.",
        share=percent(level),
        low=terms.objective_amount(low),
        high=terms.objective_amount(high),
    )
    doubt = tr("So these draws do not show that there is one.")
    return sentences(words, doubt if low <= 0 <= high else "")


def _check_words(terms: Terms, found: Uncertainty) -> str:
    draws, check = found["draws"], found["check"]
    words = tr(
        "Of {drawn:,} draws, {invalid:,} had impossible values and {failed:,} could not be "
        "simulated. Of {simulations:,} simulations, the {checked:,} most likely to be inaccurate "
        "were repeated with time steps half as long, which changed none by more than {error} of "
        "its {objective}. The number of draws leaves each chance uncertain by up to {margin} "
        "percentage points, with 90% confidence.",
        drawn=draws["drawn"],
        invalid=draws["invalid"],
        failed=draws["failed"],
        simulations=check["simulations"],
        checked=check["checked"],
        error=number(check["objective_error"], 2),
        objective=terms.objective,
        # Half the width of a 90% interval for a chance of one half, where it is widest.
        margin=number(100 * 1.645 * 0.5 / draws["used"] ** 0.5, 2),
    )
    robust = tr(
        "The robust plan was checked in every draw that it was made for. In the "
        "numerical check, the possible gain and the optima are over those draws."
    )
    return sentences(words, robust if found.get("robust") else "")
