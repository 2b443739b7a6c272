"""What the figure of `compare` draws."""

from reports import axes_of, detailed_report, labelled
from support import ELT14

from closetable.commands.compare.command import COMPARE
from closetable.commands.compare.pages import figure


def test_the_first_law_is_drawn_from_the_age_before_the_join_beside_the_input():
    report = detailed_report(ELT14, COMPARE, select="male")
    (axes,), table = axes_of(figure(report)), report["tables"][0]
    drawn = dict(labelled(axes, f"1. {table['best']}").get_xydata())
    assert min(drawn) == table["from"] - 1
    assert drawn[110] == table["laws"][0]["curve"]["qx"][table["observed"]["age"].index(110)]
    assert labelled(axes, "input").get_ydata()[0] == table["observed"]["qx"][0]
