"""The API's signatures and help agree with the declared options."""

import inspect
import typing

import pytest
from support import US

import closetable
from closetable.commands.read.command import READ
from closetable.commands.registry import COMMANDS
from closetable.options.declaring import declared
from closetable.options.inputs import InputOptions
from closetable.options.outputs import OUTPUT
from closetable.reading.overrides import build_overrides

FUNCTIONS = {
    name: command
    for command in (READ, *COMMANDS.values())
    if (name := command.name.replace("-", "_")) in closetable.__all__
}


@pytest.mark.parametrize("command", FUNCTIONS)
def test_a_function_has_a_typed_and_explained_keyword_for_each_option(command):
    function = getattr(closetable, command)
    data, *keywords = (
        each for each in inspect.signature(function).parameters.values() if each.name != "older"
    )
    options = [
        each for each in FUNCTIONS[command].options if each.panel != OUTPUT or each.name == "wide"
    ]
    assert [each.name for each in keywords] == [each.name for each in options]
    for keyword, option in zip(keywords, options, strict=True):
        assert (keyword.kind, keyword.default) == (keyword.KEYWORD_ONLY, None)
        assert f"{option.name}: {option.text.split()[0]}" in function.__doc__
        if option.kind in (int, float, bool):
            assert typing.get_type_hints(function)[keyword.name] == option.kind | None


def test_the_reader_takes_the_declared_input_options():
    assert set(inspect.signature(build_overrides).parameters) == set(declared(InputOptions))


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"law": "kanisto"}, "Did you mean 'kannisto'"),
        ({"cap": 2}, "--cap 2: give a value from 0.001 to 1"),
        ({"from_age": 90, "from_deaths": 0}, "both set the join"),
        ({"ending": "force", "grade_from": 0}, "only applies to --ending grade"),
        ({"curvature": 2}, "needs --grade cmi"),
        ({"payments": 12}, "needs --interest"),
        ({"growth": 0}, "needs --match-open-group"),
        ({"law": "auto", "midpoint": True}, "force of mortality"),
        ({"law": "none", "match_open_group": True}, "needs a tail to bend"),
        ({"match_open_group": True, "base_year": 2020}, "would undo"),
        ({"interest": "much"}, "write a rate as 0.03 or 3%"),
    ],
    ids=str,
)
def test_options_that_cannot_work_are_usage_errors(options, said):
    with pytest.raises(closetable.ClosetableError, match=said) as error:
        closetable.extend(US, **options)
    assert error.value.exit_status == 2
