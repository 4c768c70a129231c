"""Small changes to an expression, each with the mistake that it would undo."""

import ast
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import Any

from transportlib.exercises.repair import vocabulary as words
from transportlib.exercises.repair.code import OMISSION, REWRITE, Code, Edit, bracketed, is_stored

Changes = Iterator[tuple[str, str]]  # the new text, and the reason
SIGN = "A sign is wrong."
OFF_BY_ONE = "An index or a count is off by one."
BRACKETS = "The brackets do not enclose what they should."


def expression_edits(code: Code) -> Iterator[Edit]:
    """Each change in one place, and in all the places that read the same."""
    alike = defaultdict(list)
    for node in code.nodes:
        if isinstance(node, ast.expr) and not _is_text(code, node):
            alike[ast.unparse(node)].append(node)
    values = {text: nodes[0] for text, nodes in alike.items() if _is_value(code, nodes[0])}
    for nodes in alike.values():
        read = [node for node in nodes if not is_stored(node)]
        for places in [[node] for node in nodes] + [read] * (len(read) > 1):
            for text, reason in _slips(code, places[0]):
                yield code.replace(places, text, reason)
            if _is_value(code, places[0]):
                for text, reason in _omissions(code, places[0]):
                    yield code.replace(places, text, reason, OMISSION)
                for text, reason in _rewrites(code, places[0], values):
                    yield code.replace(places, text, reason, REWRITE)
    for one, other in combinations(alike, 2):
        if _can_be_confused(code, alike[one][0], alike[other][0]):
            pieces = [code.piece(n, other) for n in alike[one] if not is_stored(n)]
            pieces += [code.piece(n, one) for n in alike[other] if not is_stored(n)]
            yield Edit(tuple(pieces), f"`{one}` and `{other}` are exchanged.", OMISSION)


def _is_text(code: Code, node: Any) -> bool:
    """Whether it is only printed."""
    while node := code.parents.get(node):
        if isinstance(node, ast.JoinedStr) or getattr(getattr(node, "func", 0), "id", 0) == "print":
            return True
    return False


def _is_value(code: Code, node: Any) -> bool:
    """Whether it may stand for a number or an array."""
    parent = code.parents[node]
    if is_stored(node) or getattr(parent, "func", None) is node:
        return False
    if isinstance(node, ast.Name):
        return node.id in code.variables
    if isinstance(node, ast.Constant):
        return isinstance(node.value, int | float | complex)
    kinds = ast.BinOp | ast.UnaryOp | ast.Call | ast.Subscript | ast.Attribute | ast.IfExp
    return isinstance(node, kinds | ast.List | ast.ListComp | ast.Compare)


def _can_be_confused(code: Code, one: Any, other: Any) -> bool:
    if type(one) is not type(other) or one in ast.walk(other) or other in ast.walk(one):
        return False
    if isinstance(one, ast.Name):
        return one.id in code.variables and other.id in code.variables
    return isinstance(one, ast.Subscript | ast.Call | ast.Slice | ast.Constant)


def _slips(code: Code, node: Any) -> Changes:
    match node:
        case ast.Constant(value=bool(value)):
            yield repr(not value), "True and False are mixed up."
        case ast.Constant(value=int() | float() | complex() as value):
            for other in words.other_numbers(value):
                is_step = isinstance(value, int) and abs(other - value) == 1 and _counts(code, node)
                reason = OFF_BY_ONE if is_step else f"The number {ast.unparse(node)} is wrong."
                yield repr(other), SIGN if other == -value else reason
        case ast.Constant(value=str(value)):
            for other in words.lookalikes(value):
                yield repr(other), f"The option {value!r} is not the one that is needed."
        case ast.Name(id=name):
            others = [other for other in code.variables if other != name]
            for other in others if name in code.variables or _is_read_only(code, node) else ():
                yield other, f"`{name}` stands where another variable is meant."
            for other in words.lookalikes(name):
                for text in other, f"np.{other}":
                    yield text, f"`{name}` is not the function that is needed."
        case ast.Attribute(value=owner, attr=name):
            for other in words.lookalikes(name):
                yield f"{bracketed(owner)}.{other}", f"`{name}` is not what is needed."
            yield f"np.{name}", f"`{ast.unparse(node)}` is not the function that is needed."
            yield ast.unparse(owner), f"`.{name}` should not be there."
            for template in words.REWRITES.get((name.replace("T", "transpose"), 1), ()):
                yield template.format(bracketed(owner)), f"`.{name}` does not do what is needed."
        case ast.UnaryOp(op=op, operand=operand):
            yield ast.unparse(operand), SIGN if isinstance(op, ast.USub) else "A test is reversed."
            if isinstance(operand, ast.BinOp):
                yield (
                    ast.unparse(
                        ast.BinOp(ast.UnaryOp(op, operand.left), operand.op, operand.right)
                    ),
                    BRACKETS,
                )
        case ast.BinOp():
            yield from _arithmetic(node)
            yield from _regrouped(code, node)
        case ast.BoolOp(op=op, values=values):
            parts = list(map(bracketed, values))
            for join in (
                (" or ", " | ", " & ") if isinstance(op, ast.And) else (" and ", " & ", " | ")
            ):
                yield join.join(parts), "The conditions are joined in the wrong way."
            yield from ((part, "One of the conditions should not be there.") for part in parts)
        case ast.Compare():
            yield from _comparison(node)
        case ast.IfExp(test=test, body=body, orelse=orelse):
            yield ast.unparse(ast.IfExp(test, orelse, body)), "The two branches are exchanged."
            yield from (
                (ast.unparse(one), "One formula serves both cases.") for one in (body, orelse)
            )
        case ast.Slice(lower=lower, upper=upper, step=None):
            start, end = (ast.unparse(bound) if bound else "" for bound in (lower, upper))
            for text in f":{end}", f"{start}:", f"1:{end}", f"{start}:-1", *words.SLICES:
                yield text, "A slice takes the wrong entries."
        case ast.Subscript(value=array, slice=index):
            yield ast.unparse(array), "The index should not be there."
            at = (
                ast.unparse(index).strip("()")
                if isinstance(index, ast.Tuple)
                else ast.unparse(index)
            )
            for text in f":, {at}", f"{at}, :", f"({at}) % len({ast.unparse(array)})", "0", "-1":
                yield f"{bracketed(array)}[{text}]", "The index picks the wrong entries."
        case ast.Tuple(elts=parts) | ast.List(elts=parts):
            for j, k in combinations(range(min(len(parts), 6)), 2):
                texts = [ast.unparse(part) for part in _exchanged(parts, j, k)]
                brackets = "[{}]" if isinstance(node, ast.List) else "{}"
                yield brackets.format(", ".join(texts)), "Two items are in the wrong order."
        case ast.Call():
            yield from _call(code, node)


def _is_read_only(code: Code, node: Any) -> bool:
    """A name from outside the function, which is no module and no function."""
    return not isinstance(code.parents[node], ast.Attribute) and node is not getattr(
        code.parents[node], "func", 0
    )


def _counts(code: Code, node: Any) -> bool:
    """Whether the node is part of an index, or of the arguments of a function that counts."""
    while isinstance(parent := code.parents[node], ast.expr):
        if isinstance(parent, ast.Subscript):
            return node is parent.slice
        if isinstance(parent, ast.Call):
            return ast.unparse(parent.func).rpartition(".")[2] in words.COUNTING
        node = parent
    return False


def _exchanged(parts: list[Any], j: int, k: int) -> list[Any]:
    return [parts[{j: k, k: j}.get(n, n)] for n in range(len(parts))]


def _arithmetic(node: ast.BinOp) -> Changes:
    left, right = bracketed(node.left), bracketed(node.right)
    symbol, others = words.OPERATORS.get(type(node.op), ("", ()))
    for other in others:
        is_sign = {symbol, other} == {"+", "-"}
        yield f"{left} {other} {right}", SIGN if is_sign else f"`{symbol}` is the wrong operator."
    if symbol == "*" and isinstance(node.right, ast.Constant):
        yield f"{left} ** {right}", "`*` stands where a power is meant."
    if symbol == "**":
        yield f"np.linalg.matrix_power({left}, {right})", "`**` works entry by entry."
    if symbol not in ("+", "*", "&", "|"):
        yield f"{right} {symbol} {left}", f"The two sides of `{symbol}` are exchanged."
    for kept, dropped in (node.left, node.right), (node.right, node.left):
        yield ast.unparse(kept), f"`{ast.unparse(dropped)}` should not be there."
    if isinstance(node.left, ast.Call) and node.left.args:
        yield _inside(node.left, ast.BinOp(node.left.args[0], node.op, node.right)), BRACKETS
    if isinstance(node.right, ast.Call) and node.right.args:
        yield _inside(node.right, ast.BinOp(node.left, node.op, node.right.args[0])), BRACKETS


def _inside(call: ast.Call, first: ast.expr) -> str:
    return ast.unparse(ast.Call(call.func, [first, *call.args[1:]], call.keywords))


def _regrouped(code: Code, node: ast.BinOp) -> Changes:
    """A formula with one more pair of brackets, with one less, or with a pair moved."""

    def is_bracketed(part: ast.BinOp, parent: ast.BinOp) -> bool:
        return bracketed(part) in ast.unparse(parent)

    def chain(part: Any, opened: Any, parent: Any = None) -> list[str]:
        """Operands and operators in turn, as they are written."""
        if not isinstance(part, ast.BinOp) or type(part.op) not in words.OPERATORS:
            return [ast.unparse(part) if isinstance(part, ast.UnaryOp) else bracketed(part)]
        if parent and part is not opened and is_bracketed(part, parent):
            return [bracketed(part)]
        symbol = words.OPERATORS[type(part.op)][0]
        return [*chain(part.left, opened, part), symbol, *chain(part.right, opened, part)]

    if isinstance(code.parents[node], ast.BinOp) and not is_bracketed(node, code.parents[node]):
        return
    inner = [part for part in ast.walk(node) if isinstance(part, ast.BinOp)]
    for parts in dict.fromkeys(tuple(chain(node, opened)) for opened in inner):
        yield " ".join(parts), BRACKETS
        for start, end in combinations(range(0, len(parts), 2), 2):
            enclosed = "(", *parts[start : end + 1], ")"
            yield " ".join((*parts[:start], *enclosed, *parts[end + 1 :])), BRACKETS


def _comparison(node: ast.Compare) -> Changes:
    sides = [node.left, *node.comparators]
    for k in range(len(node.ops)):
        for op in ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq:
            ops = [*node.ops[:k], op(), *node.ops[k + 1 :]]
            yield (
                ast.unparse(ast.Compare(node.left, ops, node.comparators)),
                "A comparison is wrong.",
            )
    if isinstance(call := node.left, ast.Call) and call.args:
        yield _inside(call, ast.Compare(call.args[0], node.ops, node.comparators)), BRACKETS
    if len(sides) == 2:
        for test in "!= 0", "== 0":
            yield f"{bracketed(node.left)} {test}", "A threshold stands where exactly 0 is meant."
        for margin in "+ 1e-12", "- 1e-12":
            yield f"{ast.unparse(node)} {margin}", "A comparison has no margin for rounding."
    else:
        tests = [ast.Compare(sides[k], [op], [sides[k + 1]]) for k, op in enumerate(node.ops)]
        yield " & ".join(map(bracketed, tests)), "Comparisons of arrays cannot be chained."


def _call(code: Code, node: ast.Call) -> Changes:
    name, given = ast.unparse(node.func), [bracketed(argument) for argument in node.args]
    short, operands = name.rpartition(".")[2], list(given)
    if isinstance(node.func, ast.Attribute) and not name.startswith(("np.", "math.")):
        operands.insert(0, bracketed(node.func.value))
    yield from ((operand, f"`{short}` should not be applied here.") for operand in operands)

    def call(args: list[Any], keywords: list[Any]) -> str:
        return ast.unparse(ast.Call(node.func, args, keywords))

    for j, k in combinations(range(len(node.args)), 2):
        yield (
            call(_exchanged(node.args, j, k), node.keywords),
            f"Two arguments of `{short}` are exchanged.",
        )
    for k in range(len(node.args)):
        yield (
            call(node.args[:k] + node.args[k + 1 :], node.keywords),
            f"`{short}` has an argument too many.",
        )
    for dropped in node.keywords:
        kept = [keyword for keyword in node.keywords if keyword is not dropped]
        yield call(node.args, kept), f"`{short}` should not have the option `{dropped.arg}`."
    for option in words.OPTIONS.get(short, ()):
        extra = ast.parse(f"f({option})", mode="eval").body.keywords  # type: ignore[attr-defined]
        kept = [old for old in node.keywords if old.arg not in (new.arg for new in extra)]
        yield call(node.args, kept + extra), f"`{short}` needs another setting of `{extra[0].arg}`."
    sizes = [f"len({parameter})" for parameter in code.parameters]
    for variable in code.variables + sizes if name.startswith("np.") else ():
        yield call([*node.args, ast.Name(variable)], node.keywords), f"`{short}` lacks an argument."
    for template in words.REWRITES.get((short, len(operands)), ()):
        yield template.format(*operands), f"`{short}` does not do what is needed here."
    if node.args and isinstance(first := node.args[0], ast.BinOp):
        inner = (ast.Name(_inside(node, side)) for side in (first.left, first.right))
        left, right = inner
        for one, other in (left, first.right), (first.left, right), (left, right):
            yield ast.unparse(ast.BinOp(one, first.op, other)), BRACKETS
    if node.args and isinstance(first := node.args[0], ast.Call) and first.args:
        yield (
            _inside(first, ast.Name(_inside(node, first.args[0]))),
            "Two functions are applied in the wrong order.",
        )


def _omissions(code: Code, node: Any) -> Changes:
    if not isinstance(node, ast.Constant):
        is_complex = re.search(r"\dj\b|fft|complex|amplification", code.text)
        for template, reason in words.WRAPPERS:
            if not is_complex and re.search("complex|imaginary", reason):
                continue  # on real numbers these would only copy
            is_step = template in ("{0} + 1", "{0} - 1") and _counts(code, node)
            yield template.format(bracketed(node)), OFF_BY_ONE if is_step else reason


def _rewrites(code: Code, node: Any, values: dict[str, Any]) -> Changes:
    text, own = bracketed(node), ast.unparse(node)
    sizes = [f"len({name})" for name in code.parameters[:1]]
    for name in code.variables + sizes:
        yield from ((f"{text} {op} {name}", f"A factor with `{name}` is missing.") for op in "*/")
        yield from ((f"{text} {op} {name}", f"A term with `{name}` is missing.") for op in "+-")
        if isinstance(node, ast.Name | ast.Subscript):
            yield f"{text}[{name}]", f"`{own}` lacks an index."
        if _counts(code, node):
            yield f"{text} % {name}", "An index does not wrap round."
        if name in code.parameters:
            yield f"{name}({own})", f"The function `{name}` is not applied."
    steps = [f"{name} {step}" for name in code.variables + sizes for step in ("+ 1", "- 1")]
    for other in [*values, *sizes, "0", "1", "np.inf", "-np.inf", *steps * _counts(code, node)]:
        yield other, f"`{own}` is not the quantity that is needed here."
