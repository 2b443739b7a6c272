import pytest

from closetable.reading.formats.units import Measure, Unit, measure_in


@pytest.mark.parametrize(
    ("name", "factor"),
    [
        *((name, 1e3) for name in ("Thousand", "1000 persons", "x 1 000", "number, in thousands")),
        *(
            (name, 1e3)
            for name in ("persons ('000)", "tusental", "en milliers", "Miles de personas")
        ),
        *((name, 1e6) for name in ("millions", "1 000 000")),
        *((name, 1) for name in ("number", "persons", "per thousand", "10 000", "of 100,000 born")),
    ],
)
def test_counts_in_multiples(name, factor):
    assert measure_in("Population", [Unit([name])]).factor == factor


@pytest.mark.parametrize(
    ("label", "unit", "measure"),
    [
        ("Population", Unit(["people"], 3), Measure("Population", 1e3)),
        ("Population", Unit(["thousand"], 3), Measure("Population", 1e3)),
        ("Deaths", Unit(["per 1000"]), Measure("Deaths (per 1000)")),
        ("Deaths", Unit(["per 100,000"]), Measure("Deaths (per 100,000)")),
        ("Death rate", Unit(["x 1000"]), Measure("Death rate (x 1000)")),
        ("Xyz", Unit(["x 1000"]), Measure("Xyz (x 1000)")),
        ("qx", Unit(["share", "%"]), Measure("qx (%)")),
        ("qx", Unit(["share"], -3), Measure("qx (per 1000)")),
        ("qx per 1000", Unit(["‰"]), Measure("qx per 1000")),
    ],
)
def test_a_unit_multiplies_a_count_and_scales_a_rate(label, unit, measure):
    assert measure_in(label, [unit]) == measure
