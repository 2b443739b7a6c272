"""The codes that the source emits are exactly those of closetable/report/codes.toml."""

import ast
import re
from collections import defaultdict

import pytest
from generate import CODES
from support import ROOT

from closetable.report.builder import ASKS_NOTHING

MODULES = [ast.parse(path.read_text()) for path in ROOT.glob("closetable/**/*.py")]
NODES = [node for module in MODULES for node in ast.walk(module)]
LEVEL_OF_METHOD = {"fail": "error", "warn": "warning", "note": "note"}
CONSTANTS = {
    node.targets[0].id: node.value.value
    for module in MODULES
    for node in module.body
    if isinstance(node, ast.Assign)
    and isinstance(node.targets[0], ast.Name)
    and isinstance(node.value, ast.Constant)
}


def parameters(node):
    if isinstance(node, ast.ClassDef):
        return [each.target.id for each in node.body if isinstance(each, ast.AnnAssign)]
    return [each.arg for each in node.args.args if each.arg not in ("self", "cls")]


def texts(node):
    """What an argument can be: a literal, a named constant, or either side of a conditional."""
    match node:
        case ast.Constant(str(text)) if text:
            return [text]
        case ast.Name(name) | ast.Attribute(_, name) if isinstance(CONSTANTS.get(name), str):
            return [CONSTANTS[name]]
        case ast.IfExp(_, one, other):
            return texts(one) + texts(other)
    return []


def emitted():
    """Each code with its levels, from the calls of whatever takes a `code`."""
    takers = defaultdict(list)
    for node in NODES:
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and "code" in parameters(node):
            takers[node.name].append(parameters(node))
    found = {}
    for call in (node for node in NODES if isinstance(node, ast.Call)):
        name = getattr(call.func, "attr", None) or getattr(call.func, "id", None)
        for names in takers.get(name, ()):
            given = dict(zip(names, call.args, strict=False))
            given |= {each.arg: each.value for each in call.keywords}
            levels = [LEVEL_OF_METHOD[name]] if name in LEVEL_OF_METHOD else []
            for code in texts(given.get("code")):
                found.setdefault(code, set()).update(levels, texts(given.get("level")))
    return found


EMITTED = emitted()


def test_every_code_that_is_emitted_is_declared():
    assert sorted(EMITTED.keys() - CODES.keys()) == []


def test_every_code_that_is_declared_is_emitted():
    assert sorted(CODES.keys() - EMITTED.keys()) == []


def test_codes_are_declared_at_the_levels_that_they_are_emitted_at():
    declared = {code: set(level.split(" or ")) for code, (level, *_) in CODES.items()}
    assert {code: own for code, own in EMITTED.items() if own - declared.get(code, own)} == {}


@pytest.mark.parametrize("level", ["warning", "error"])
def test_what_is_not_a_note_says_what_to_do(level):
    assert [code for code, parts in CODES.items() if level in parts[0] and len(parts) != 3] == []


def test_the_warnings_that_ask_nothing_are_those_that_the_manual_says():
    def is_harmless(level, meaning, advice=""):
        return "warning" in level and advice == "Nothing."

    assert {code for code, parts in CODES.items() if is_harmless(*parts)} == ASKS_NOTHING


def test_the_advice_names_only_options_that_exist():
    documented = set(re.findall(r"--[a-z-]+", (ROOT / "docs/commands.md").read_text()))
    named = set(re.findall(r"--[a-z-]+", " ".join(" ".join(parts) for parts in CODES.values())))
    assert named - documented == set()
