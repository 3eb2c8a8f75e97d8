# Programmes that a scenario takes by name, and may change key by key.
#
# A value without an entry under `sources` is illustrative. The sources were read in abstracts and
# excerpts, not in full, and all are about dengue. Prices are in US dollars, as published.
#
# `day` is one day in the scenario's unit of time. `houses` is the scenario's own parameter, or else
# population / 4. Effects act on names that zika-seair-sei and dengue-larvae share.

indoor-spraying:
  description: Space spraying inside houses, which kills adult mosquitoes
  unit: house
  target: houses
  unit_cost: 3
  reachable: 0.5
  half_life: 7 * day
  uses: {workers: 1 / 25 * day}
  adds: {insecticide: 0.25 / day}
  sources:
    unit_cost: >-
      Ditsuwan et al. 2012, doi:10.1111/j.1365-3156.2012.02997.x: USD 18 a house, less the 84% that
      is residents' lost time
    reachable: "Ditsuwan et al. 2012: 45% to 53% of the houses aimed at were reached"
    half_life: "Sized on Iquitos (PMC5906025): mosquitoes were near baseline within a month"
    adds: "Sized on Iquitos (PMC5906025): 60% to 83% fewer adult mosquitoes"

outdoor-spraying:
  description: Spraying around houses by hand. From a truck it had no effect in Nice (PMC5120493)
  unit: house
  target: houses
  unit_cost: 1
  reachable: 0.8
  half_life: 3 * day
  uses: {workers: 1 / 80 * day}
  adds: {insecticide: 0.1 / day}

larviciding:
  description: House visits that treat water containers, so that fewer mosquitoes emerge
  unit: house
  target: houses
  unit_cost: 1
  reachable: 0.8
  half_life: 30 * day
  uses: {workers: 1 / 30 * day}
  cuts: {Lambda_v: 0.5}

clean-up:
  description: Campaigns in which residents remove or cover breeding sites
  unit: house
  target: houses
  unit_cost: 34
  reachable: 0.8
  half_life: 180 * day
  lead_time: 14 * day
  uses: {workers: 1 / 10 * day}
  cuts: {Lambda_v: 0.3}
  sources:
    unit_cost: >-
      Sized on Tschampl et al. 2020, Int J Infect Dis 94:59: community mobilisation cost USD 7.47 to
      16.72 per person-year
    cuts: "Sized on Andersson et al. 2015, doi:10.1136/bmj.h3267: 29.5% fewer infections"

screens:
  description: Screens on doors and windows, which prevent bites indoors
  unit: house
  target: houses
  unit_cost: 100
  reachable: 0.7
  half_life: 1095 * day
  lead_time: 28 * day
  uses: {workers: 1 / 2 * day}
  cuts: {delta_v: 0.4}
  sources:
    cuts: >-
      Sized on doi:10.1371/journal.pntd.0009005: 79% to 85% fewer houses infested. That half of all
      bites happen at home is illustrative

repellents:
  description: A month's spatial repellent for a household, which prevents bites
  unit: house
  target: houses
  unit_cost: 4.61
  reachable: 0.7
  half_life: 21 * day
  uses: {workers: 1 / 60 * day}
  cuts: {delta_v: 0.34}
  sources:
    unit_cost: "doi:10.1186/s12889-017-4303-y: households spent USD 4.61 a month"
    cuts: "doi:10.1073/pnas.2118283119: a spatial repellent had 34.1% efficacy"

wolbachia:
  description: Releases of mosquitoes with Wolbachia, which spreads and blocks the virus for good
  unit: resident
  target: population
  unit_cost: 13.1
  reachable: 0.95
  capacity: population / 90 / day
  lead_time: 28 * day
  delay: 84 * day
  cuts: {beta_v: 0.77}
  sources:
    unit_cost: "A poster by the authors of Brady et al. 2020 (PMC7346418): USD 13.1 (8.4 to 20.3) a person"
    cuts: "Sized on Utarini et al. 2021, N Engl J Med 384:2177: 77% less dengue in Yogyakarta"
