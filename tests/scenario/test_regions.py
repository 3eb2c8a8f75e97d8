import math

import pandas as pd
import pytest

import controlplan
from controlplan import InputError
from controlplan.scenario.regions import read_regions


@pytest.fixture(scope="module")
def province(repository):
    return controlplan.load(repository / "scenarios" / "province.yaml")


@pytest.fixture
def read(province, tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "places.csv").write_text(text, encoding=encoding)
        return read_regions(tmp_path / "places.csv", province)

    return read


def test_a_table_as_a_spanish_spreadsheet_saves_it(read):
    table = read(
        "Presupuesto 2027\n\nMunicipio;Población;Mosquitoes per person;Casos;Tope\n"
        "Ibagué;553.524;2,5;1.063;\nMelgar;36.339;4;87;20.000\nTotal;589.863;;1.150;\n",
        "cp1252",
    )
    first, second = table.rows
    changes = {"parameters.population": 553_524, "parameters.mosquitoes_per_person": 2.5}
    assert (first.name, first.changes, first.cases, first.cap) == (
        "Ibagué",
        changes,
        1063,
        math.inf,
    )
    assert (second.cap, second.row.line) == (20_000, 5)
    assert not table.warnings


def test_starting_values_the_order_and_bounds(read):
    (row,) = read("name,I_h,initial.R_h,order,controls.insecticide.max\nA,3,4,0.9,0.1\n").rows
    keys = ["controls.insecticide.max", "initial.I_h", "initial.R_h", "memory.order"]
    assert row.changes == dict(zip(keys, [0.1, 3, 4, 0.9], strict=True))


@pytest.mark.parametrize(
    ("heading", "meant"),
    [
        ("populaton", "population"),
        ("pop_size_population_2016", "population"),
        ("mosquitos_per_person", "mosquitoes_per_person"),
        ("flor", "floor"),
        ("caps", "cap"),
        ("budget cap", "cap"),
        ("parameters.seedd", "parameters.seeded"),
        ("controls.insecticid.max", "controls.insecticide.max"),
    ],
)
def test_misspelt_columns_are_refused(read, heading, meant):
    with pytest.raises(InputError, match=f"line 1, column '{heading}'.*Did you mean '{meant}'"):
        read(f"name,tau_h,{heading}\nA,0.5,1\nB,0.6,2\n")


def test_other_columns_and_empty_cells_are_warned_of(read):
    table = read("dane_code,department,population,seeded\n05,A,100,0.01\n08,B,200,\n")
    assert [row.name for row in table.rows] == ["A", "B"]
    assert "column 'dane_code' had no effect" in table.warnings[0]
    assert "column 'seeded' is empty on line 3" in table.warnings[1]
    assert table.rows[1].changes == {"parameters.population": 200}


def test_tables_that_cannot_mean_what_they_say_are_warned_of(read):
    with_total = "name,population\nCountry,60\nA,10\nB,20\nC,30\n"
    assert "If that row is their total" in read(with_total).warnings[0]


def test_the_finer_of_two_naming_columns_names_the_places(read):
    rows = read("region,district,population\nEast,A,1\nEast,B,2\n").rows
    assert [row.name for row in rows] == ["A", "B"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,population\nA,1\na,2\n", "line 3.*on line 2 too"),
        ("name,population\nA,1\n,2\n", "line 3.*no name"),
        ("population,seeded\n1,0.1\n", "no column names the places"),
        ("name,population\nA,1\nB,many\nC,3\n", "line 3, column 'population'.*not a number"),
        ("name,floor\nA,-5\n", "line 2, column 'floor'.*0 or more"),
        ("name,floor,cap\nA,5,4\n", "line 2.*above the cap"),
        ("name,cap,max\nA,5,4\n", "gives cap too"),
        ("name,seeded,time.horizon\nA,0.1,4\n", "none of them"),
    ],
)
def test_mistakes_name_their_place(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_a_frame_may_hold_the_names_in_its_index(province):
    frame = pd.DataFrame({"population": [10, 20], "cap": [math.nan, 5]}, index=["A", "B"])
    rows = read_regions(frame, province).rows
    assert [(row.name, row.population, row.cap) for row in rows] == [
        ("A", 10, math.inf),
        ("B", 20, 5),
    ]
    with pytest.raises(InputError, match="DataFrame"):
        read_regions([1, 2], province)
