"""What the figure of `max-age` draws."""

from reports import axes_of, detailed_report, labelled
from support import SAMPLES

from closetable.commands.max_age.command import MAX_AGE
from closetable.commands.max_age.pages import figure


def test_each_sex_has_a_line_of_m_over_the_periods_and_the_direct_fits_intervals():
    report = detailed_report(SAMPLES / "thomson.csv", MAX_AGE)
    process, direct = axes_of(figure(report))
    males = [table for table in report["tables"] if table["key"]["sex"] == "male"]
    line = labelled(process, "male")
    assert list(line.get_ydata()) == [table["M"] for table in males]
    assert list(line.get_xdata()) == [1940, 1950, 1960, 1970, 1980]
    ends = [segment[:, 1].tolist() for segment in direct.collections[0].get_segments()]
    assert ends == [
        [min(each["M_direct_low"], 200), min(each["M_direct_high"], 200)] for each in males
    ]
