"""What makes a chapter safe to play with, as far as its source shows. The audit runs it."""

import ast
import re
from collections import Counter

import pytest
from notebooks import CHAPTERS, cells

from audit.parameters import is_visible, parameter_name
from audit.playing import ANY_NUMBERS

pytestmark = pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)


def code(path):
    return [(tags, text, ast.parse(text)) for kind, tags, text in cells(path) if kind == "code"]


def global_stores(node):
    """Yield the names that code binds outside functions and comprehensions."""
    if isinstance(node, ast.FunctionDef):
        yield node.name
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif not isinstance(node, ast.Lambda | ast.comprehension):
        for child in ast.iter_child_nodes(node):
            yield from global_stores(child)


def calls(path, name):
    return [
        node
        for _, _, tree in code(path)
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and ast.unparse(node.func) == name
    ]


def test_each_parameter_is_named_once_with_a_comment_for_its_unit(path):
    stores = Counter(name for _, _, tree in code(path) for name in global_stores(tree))
    found = {
        name: text.splitlines()[max(line.lineno - 2, 0) : line.end_lineno]
        for tags, text, tree in code(path)
        for line in tree.body
        if is_visible(tags) and (name := parameter_name(line))
    }
    assert len(found) >= 3
    assert [name for name in found if stores[name] > 1] == []
    assert [
        name
        for name, (above, *lines) in found.items()
        if not above.startswith("#") and "#" not in "".join(lines or [above])
        if not (above.startswith(name) and "#" in above)
    ] == []


def loose_numbers(node):
    """Yield the numbers that are not 0, 1, 2, an index, a count of digits or a grid's size."""
    children = list(ast.iter_child_nodes(node))
    match node:
        case ast.Constant(value=int() | float() as number) if number not in (0, 1, 2):
            yield number
        case ast.Subscript(value=value):
            children = [value]
        case ast.Call(func=func, args=[*first, ast.Constant(value=int())]):
            if re.search(r"(round|linspace|geomspace)$", ast.unparse(func)):
                children = [func, *first]
    for child in children:
        yield from loose_numbers(child)


def test_every_number_in_a_visible_cell_is_a_parameter(path):
    lines = [line for tags, _, tree in code(path) if is_visible(tags) for line in tree.body]
    assert [
        text
        for line in lines
        if not parameter_name(line) and list(loose_numbers(line))
        if not (text := ast.unparse(line)).startswith("PICKED")
    ] == []


def test_visible_cells_have_no_tricks(path):
    trick = r"einsum|np\.ix_|np\.[rc]_|:=|\*\*\{|\[\.\.\.,|_along_axis|\[(:|None), (:|None), \S+\]"
    visible = "\n".join(text for tags, text, _ in code(path) if is_visible(tags))
    assert [found[0] for found in re.finditer(trick, visible)] == []


def test_some_claims_hold_for_any_numbers(path):
    claims = [(tags, text) for tags, text, _ in code(path) if ANY_NUMBERS in tags]
    assert claims
    assert all("remove-cell" in tags and "assert " in text for tags, text in claims)


def test_the_first_cell_says_to_run_all_and_each_fold_says_what_it_holds(path):
    assert "First run all the cells" in cells(path)[0][2]
    titles = [text.split("\n")[0] for tags, text, _ in code(path) if "hide-input" in tags]
    assert [title for title in titles if not re.fullmatch(r"# [A-Z].{8,70}\.", title)] == []
    assert len(set(titles)) == len(titles)


def test_every_slider_moves_between_its_steps(path):
    assert [
        text for call in calls(path, "Slider") if "between=True" not in (text := ast.unparse(call))
    ] == []


def test_a_predict_stands_directly_above_its_explorer(path):
    found = cells(path)
    places = [k for k, (_, _, text) in enumerate(found) if "**Predict.**" in text]
    assert places
    for place in places:
        assert found[place][2].split("\n\n")[-1].startswith("**Predict.**")
        _, tags, following = found[place + 1]
        assert "hide-input" in tags
        assert isinstance(last := ast.parse(following).body[-1], ast.Expr)
        assert ast.unparse(last).startswith("Explorer(")
    assert any("guesses=" in ast.unparse(call) for call in calls(path, "Explorer"))


def test_the_argument_holds_tasks_and_ends_with_the_open_explorer(path):
    def mark(kind, tags, text):
        if "task" in tags:
            return "s" if "solution" in tags else "t" if text.startswith("**Your turn.**") else "c"
        if kind == "markdown":
            return "Q" * ("**Explore.**" in text) + "|" * ("## Take-aways" in text)
        return "X" * bool(re.search(r"^explore\(", text, re.MULTILINE)) + "e" * (
            "Explorer(" in text
        )

    assert re.fullmatch(r"(e*tcs){1,2}e*QX\|", "".join(mark(*cell) for cell in cells(path)))


def test_nothing_depends_on_a_task(path):
    for tags, _, tree in code(path):
        if "task" in tags:
            own = set(global_stores(tree))
            others = [other for other_tags, _, other in code(path) if "task" not in other_tags]
            named = {n.id for other in others for n in ast.walk(other) if isinstance(n, ast.Name)}
            assert own & named == set()
