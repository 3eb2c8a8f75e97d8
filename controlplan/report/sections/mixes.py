"""The cheapest constant mixes that stop transmission."""

from __future__ import annotations

from controlplan.language.messages import tr
from controlplan.language.wording import capitalised, listed, number, percent, sentences, with_unit
from controlplan.report.document import Column, Paragraph, Section, Table
from controlplan.report.sections.lasting import NOTABLE
from controlplan.report.terms import Terms, label, name_and_place
from controlplan.results.analyze import AnalyzeRecord, Mix

_STILL_GROWING = 1.01


def lasting_words(data: AnalyzeRecord) -> str:
    """What comes of the mix that stops the outbreak, if it is given up at the horizon."""
    mix = data["cheapest_mix"]
    if mix and (mix["R_e_at_start"] or 0) > _STILL_GROWING:
        mix = data["cheapest_mix_at_start"]
    if not mix or not (lasting := mix.get("lasting")):
        return ""
    terms = Terms.of(data)
    averted, by_then = terms.outcomes(lasting["averted"]), terms.calendar.by(lasting["until"])
    words = [
        tr(
            "A constant mix that halts its growth at the start costs {spend} up to the horizon.",
            spend=terms.money(mix["spend"]),
        )
    ]
    if lasting["postponed"] <= NOTABLE * lasting["averted"]:
        said = tr("It averts {averted} {by_then}.", averted=averted, by_then=by_then)
    else:
        said = tr(
            "It averts {averted} and only postpones {postponed}, which are back {by_then}.",
            averted=averted,
            postponed=terms.outcome_amount(lasting["postponed"]),
            by_then=by_then,
        )
    later = tr("The infection is growing again by then, so less may stay averted.")
    return sentences(*words, said, later if lasting["still_growing"] else "")


def mix_sections(data: AnalyzeRecord) -> list[Section]:
    is_wanted = (data["R0"] or 0) > 1 and data["setting"]["controls"]
    if not is_wanted or data["no_action"] is None or "cheapest_mix" in data.get("left_out", ()):
        return []
    terms, lasting, prompt = Terms.of(data), data["cheapest_mix"], data["cheapest_mix_at_start"]
    if lasting is None:
        said = tr("No mix of the controls within their bounds brings R0 to 1.")
        if terms.setting.get("programmes"):
            said = tr("No mix that the crews can carry out brings R0 to 1.")
        return [Section("", [Paragraph(said)], in_terminal=True)]
    words = [
        tr(
            "The cheapest constant mix that brings R0 to 1 is {mix}.",
            mix=_mix_words(lasting, terms),
        )
    ]
    mixes = {tr("For R0 = 1"): lasting}
    if (lasting["R_e_at_start"] or 0) > _STILL_GROWING:
        said = tr(
            "But it works only in the long run: under it the outbreak starts with R_e at "
            "{number}, and grows.",
            number=number(lasting["R_e_at_start"]),
        )
        words.append(said)
        if prompt:
            mix = _mix_words(prompt, terms)
            words.append(tr("To have R_e at 1 from the start takes {mix}.", mix=mix))
            mixes[tr("For R_e = 1 at the start")] = prompt
        else:
            words.append(tr("No mix within the bounds has R_e at 1 from the start."))
    if data.get("season"):
        words.insert(0, tr("The mix for R0 holds the season as it is at time 0."))
    if lasting.get("cover"):
        words.append(tr("These figures take cover as in place, and it takes time to build."))
    return [Section("", [Paragraph(sentences(*words)), _table(mixes, terms)], in_terminal=True)]


def _intensities(mix: Mix) -> dict[str, float]:
    """By bare name: a control's level, and a programme's cover."""
    levels = {name_and_place(name)[0]: level for name, level in mix["levels"].items()}
    return levels | mix.get("cover", {})


def _mix_words(mix: Mix, terms: Terms) -> str:
    controls, cover = terms.setting["controls"], mix.get("cover", {})
    used = {
        name_and_place(n)[0] for n, level in mix["levels"].items() if level != controls[n]["idle"]
    }
    levels = [
        tr("{name} at {share} cover", name=label(name), share=percent(level))
        if name in cover
        else tr("{name} at {level}", name=label(name), level=number(level))
        for name, level in _intensities(mix).items()
        if name in used
    ]
    named = listed(levels) if levels else tr("no control")
    return tr("{levels}, for {spend}", levels=named, spend=terms.money(mix["spend"]))


def _table(mixes: dict[str, Mix], terms: Terms) -> Table:
    first = next(iter(mixes.values()))
    rows = [
        with_unit(capitalised(label(name)), tr("cover") if name in first.get("cover", {}) else "")
        for name in _intensities(first)
    ]
    rows += ["R0", tr("R_e at the start"), with_unit(tr("Spend"), terms.currency)]
    told = [lasting for mix in mixes.values() if (lasting := mix.get("lasting"))]
    if told:
        rows += [terms.averted_heading, tr("Only postponed")]
    else:
        rows.append(tr("Averted or postponed"))
    columns = [Column(tr("Figure"), rows, "text")]
    for title, mix in mixes.items():
        figures = [mix["R0"], mix["R_e_at_start"], mix["spend"]]
        if lasting := mix.get("lasting"):
            figures += [lasting["averted"], lasting["postponed"]]
        else:
            figures += [None, None] if told else [mix["averted"]]
        columns.append(Column(title, [*_intensities(mix).values(), *figures], digits=4))
    notes = [
        tr(
            "Each mix is held to the horizon, whatever the limits. 'optimize' weighs the illness "
            "too."
        )
    ]
    if told:
        by_then = terms.calendar.by(told[0]["until"])
        notes.append(tr("What is only postponed is back {by_then}.", by_then=by_then))
    if first.get("cover"):
        said = tr(
            "The work keeps within crews and capacity. Cover that lasts is paid for once, and "
            "cover that wears off must be paid for after the horizon too."
        )
        notes.append(said)
    if terms.setting.get("places"):
        notes.append(tr("Each level and cover is the same in every place."))
    if terms.setting["illustrative"]:
        notes.append(tr("The prices are illustrative."))
    return Table("cheapest-mix", tr("Cheapest constant mix"), columns, sentences(*notes))
