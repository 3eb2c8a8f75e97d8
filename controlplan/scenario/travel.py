"""The share of their time that residents of one place spend in another: given, or by gravity."""

from __future__ import annotations

import heapq
import math
from collections import Counter
from collections.abc import Sequence

from controlplan.language.messages import tr
from controlplan.model.model import Model
from controlplan.model.parsing import excerpt
from controlplan.scenario import sizes
from controlplan.scenario.locations import Locations
from controlplan.scenario.names import no_such_place
from controlplan.scenario.place_schema import GravityKeys, LinkKeys, PlacesKeys
from controlplan.scenario.scenario import Place
from controlplan.tables import fold

Travel = dict[tuple[str, str], float]
_ROUNDED = 0.005  # A table of shares to two decimals.


def check_model_can_travel(keys: PlacesKeys, model: Model, locations: Locations) -> None:
    if keys.travel and keys.gravity:
        problem = tr("travel is either given or worked out by gravity. Keep one of the two keys.")
        raise locations.error("places.gravity", problem)
    rates = (*model.equations.values(), *model.definitions.values())
    if (keys.travel or keys.gravity) and not any(
        rate.functions & {"visited", "present"} for rate in rates
    ):
        problem = tr(
            "the model '{model}' cannot use travel: none of its rates has visited(…) or "
            "present(…). Write them into its infections, as zika-seair-sei does, or remove the "
            "travel.",
            model=model.name,
        )
        raise locations.error("places.travel" if keys.travel else "places.gravity", problem)


def given_travel(links: Sequence[LinkKeys], places: Sequence[str], locations: Locations) -> Travel:
    by_name = {name.casefold(): name for name in places}
    # Two tables from two offices seldom agree on accents.
    alike = Counter(map(fold, places))
    by_letters = {fold(name): name for name in places if alike[fold(name)] == 1}

    def place(written: str, key: str) -> str:
        if found := by_name.get(" ".join(written.split()).casefold()) or by_letters.get(
            fold(written)
        ):
            return found
        raise locations.error(key, no_such_place(written, places))

    shares: Travel = {}
    keys: dict[tuple[str, str], str] = {}
    away = dict.fromkeys(places, 0.0)
    for n, link in enumerate(links):
        key = f"places.travel.{n}"
        home, visited = place(link.home, f"{key}.from"), place(link.visited, f"{key}.to")
        if (home, visited) in shares:
            problem = tr(
                "travel from {home} to {visited} is also at {first}. Keep one row, with their sum.",
                home=excerpt(home),
                visited=excerpt(visited),
                first=str(locations.at(keys[home, visited])),
            )
            raise locations.error(key, problem)
        shares[home, visited], keys[home, visited] = link.share, key
        away[home] += link.share * (home != visited)
        if away[home] > 1 + 1e-9:
            problem = tr(
                "with this row, the shares of time that residents of {home} spend away add up to "
                "{total:g}, which is more than 1. Lower them; write 5% as 0.05.",
                home=excerpt(home),
                total=away[home],
            )
            raise locations.error(f"{key}.share", problem)
    for home in places:
        if abs(shares.pop((home, home), 1 - away[home]) + away[home] - 1) > _ROUNDED:
            problem = tr(
                "time that is not spent elsewhere is spent at home, which for {home} is {rest:g}. "
                "Remove this row, or correct the others.",
                home=excerpt(home),
                rest=1 - away[home],
            )
            raise locations.error(keys[home, home], problem)
    return {pair: share for pair, share in sorted(shares.items()) if share}


def gravity_travel(keys: GravityKeys, places: Sequence[Place], locations: Locations) -> Travel:
    """Time away goes to each place in proportion to its population over its distance squared.

    Only the strongest destinations are kept, so that the linked system stays sparse.
    """
    if len(places) * min(keys.destinations, len(places) - 1) > sizes.MAX_LINKS:
        raise locations.error("places.gravity.destinations", sizes.too_many_links())
    points = []
    for n, place in enumerate(places):
        if place.latitude is None or place.longitude is None or not place.population:
            problem = tr(
                "travel by gravity needs a latitude, a longitude and a population above 0 for "
                "{place}. Add them, or give places.travel instead.",
                place=excerpt(place.name),
            )
            raise locations.error(f"places.table.{n}", problem)
        north, east = math.radians(place.latitude), math.radians(place.longitude)
        across = math.cos(north)
        point = (across * math.cos(east), across * math.sin(east), math.sin(north))
        points.append((place.name, place.population, point))
    shares: Travel = {}
    for n, (home, _, here) in enumerate(points):
        pulls = []
        for name, population, there in points[:n] + points[n + 1 :]:
            if (arc := 2 * math.asin(min(math.dist(here, there) / 2, 1.0))) < 1e-9:
                problem = tr(
                    "{first} and {second} have the same coordinates. Correct one, or merge them.",
                    first=excerpt(home),
                    second=excerpt(name),
                )
                raise locations.error(f"places.table.{n}", problem)
            pulls.append((population / arc**2, name))
        strongest = heapq.nlargest(keys.destinations, pulls)
        total = sum(pull for pull, _ in strongest)
        shares |= {(home, name): keys.away * pull / total for pull, name in strongest}
    return {pair: share for pair, share in sorted(shares.items()) if share}
