"""The faults that SystemVerilog can have: the slips of a designer, and stuck or inverted bits."""

from collections.abc import Iterator, Mapping
from textwrap import shorten

from pyslang import ast

from udec_sim.signoff.mutate.design import Design, Node, Root
from udec_sim.signoff.mutate.fault import Fault, Site

_Op = ast.BinaryOperator
_MISTAKEN_FOR = {
    _Op.Add: ("-",),
    _Op.Subtract: ("+",),
    _Op.Multiply: ("+",),
    _Op.BinaryAnd: ("|",),
    _Op.BinaryOr: ("&",),
    _Op.BinaryXor: ("|", "~^"),
    _Op.Equality: ("!=",),
    _Op.Inequality: ("==",),
    _Op.LessThan: ("<=", ">="),
    _Op.LessThanEqual: ("<", ">"),
    _Op.GreaterThan: (">=", "<="),
    _Op.GreaterThanEqual: (">", "<"),
    _Op.LogicalAnd: ("||",),
    _Op.LogicalOr: ("&&",),
    _Op.LogicalShiftLeft: (">>",),
    _Op.LogicalShiftRight: ("<<",),
}
_UNARY_BECOMES = {"!": "", "~": "", "-": "", "&": "|", "|": "&", "^": "|", "~|": "~&"}

Edit = tuple[Node, str, str]
"""What is replaced, the change in words, and its replacement."""


def logic_sites(design: Design, sources: Mapping[str, str]) -> Iterator[Site]:
    """Yield every site of a design. `sources` has each file's text by its path within rtl/."""
    paths = {path.rpartition("/")[2]: path for path in sources}
    seen = set()
    for root in design.roots():
        name, *span = design.span(root.expression)
        if name in paths and (name, *span, root.width) not in seen:
            seen.add((name, *span, root.width))
            path, text = paths[name], sources[paths[name]]
            for edits in _Finder(design).sites(root):
                if site := [_fault(design, path, text, edit) for edit in edits]:
                    yield site


def _fault(design: Design, path: str, text: str, edit: Edit) -> Fault:
    node, change, replacement = edit
    _, start, end = design.span(node)
    line = text.count("\n", 0, start)
    source = text[text.rfind("\n", 0, start) + 1 :].partition("\n")[0].strip()
    return Fault(path, start, end, path, line + 1, source, change, replacement)


class _Finder:
    def __init__(self, design: Design) -> None:
        self._design = design

    def sites(self, root: Root) -> Iterator[list[Edit]]:
        if root.role == "condition":
            yield self._condition(root.expression)
        elif root.width:
            yield self._bits(root)
        if root.role == "registered":
            yield [(root.statement, f"`{_brief(root.target)}` is not assigned", "")]
        yield from self._within(root.expression)

    def _text(self, node: Node) -> str:
        return f"({self._design.text(node)})"

    def _quoted(self, node: Node) -> str:
        return f"`{_brief(self._design.text(node))}`"

    def _condition(self, node: Node) -> list[Edit]:
        if self._design.is_constant(node):
            return []
        ways = {"inverted": f"!{self._text(node)}", "always true": "1'b1", "never true": "1'b0"}
        return [(node, f"{self._quoted(node)} is {way}", text) for way, text in ways.items()]

    def _bits(self, root: Root) -> list[Edit]:
        node, edits = root.expression, []
        ways = {"inverted": "^ ", "stuck at 1": "| ", "stuck at 0": "& ~"}
        if self._design.is_constant(node):
            del ways["stuck at 1"], ways["stuck at 0"]
        for bit in range(root.width):
            # A signed mask leaves the expression's own sign as it is.
            mask = f"{bit + 2}'sh{1 << bit:x}"
            what = f"bit {bit} of " * (root.width > 1) + f"`{_brief(root.target)}`"
            edits += [
                (node, f"{what} is {way}", f"{self._text(node)} {operator}{mask}")
                for way, operator in ways.items()
            ]
        return edits

    def _within(self, node: Node) -> Iterator[list[Edit]]:
        """Selects are passed over, since most of them must stay constant."""
        children: list[Node] = []
        if self._design.is_constant(node):
            return
        if isinstance(node, ast.BinaryExpression):
            yield self._binary(node)
            children = [node.left, node.right]
        elif isinstance(node, ast.UnaryExpression):
            yield self._unary(node)
            children = [node.operand]
        elif isinstance(node, ast.ConditionalExpression):
            condition = node.conditions[0].expr
            yield self._condition(condition)
            children = [condition, node.left, node.right]
        elif isinstance(node, ast.ConversionExpression):
            children = [node.operand]
        elif isinstance(node, ast.ConcatenationExpression):
            children = list(node.operands)
        elif isinstance(node, ast.CallExpression):
            children = list(node.arguments)
        for child in children:
            yield from self._within(child)

    def _binary(self, node: Node) -> list[Edit]:
        (_, _, after_left), (_, before_right, _) = map(self._design.span, (node.left, node.right))
        left, right = self._text(node.left), self._text(node.right)
        if after_left > before_right or node.op not in _MISTAKEN_FOR:
            return []
        own, where = _operator(node), f"before {self._quoted(node.right)}"
        edits = [
            (node, f"`{own}` becomes `{other}` {where}", f"{left} {other} {right}")
            for other in _MISTAKEN_FOR[node.op]
        ]
        for kept, operand in ((left, node.right), (right, node.left)):
            constant = self._design.is_constant(operand)
            if own in ("&&", "||") and not constant:
                edits.append((node, f"{self._quoted(operand)} is left out", f"|{kept}"))
            elif constant and own not in ("&&", "||", "&", "|", "^"):
                more = f"({self._text(operand)} + 2'sd1)"
                text = f"{kept} {own} {more}" if operand is node.right else f"{more} {own} {kept}"
                edits.append((node, f"{self._quoted(operand)} beside `{own}` is one more", text))
        return edits

    def _unary(self, node: Node) -> list[Edit]:
        own = _operator(node)
        if own not in _UNARY_BECOMES:
            return []
        other = _UNARY_BECOMES[own]
        change = f"becomes `{other}`" if other else "is left out"
        text = f"{other or '|' * (own == '!')}{self._text(node.operand)}"
        return [(node, f"`{own}` {change} before {self._quoted(node.operand)}", text)]


def _operator(node: Node) -> str:
    """Return the operator of a unary or binary expression, as it is written."""
    written = node.syntax
    while not hasattr(written, "operatorToken"):
        written = getattr(written, "expression", None) or written.expr  # brackets, or an argument
    return str(written.operatorToken.rawText)


def _brief(text: str) -> str:
    return shorten(text, 48, placeholder=" ...")
