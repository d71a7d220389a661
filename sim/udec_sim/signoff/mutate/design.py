"""Finds the expressions that a build really computes while it runs, with slang."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pyslang
from pyslang import ast, parsing, syntax

from udec.errors import UdecError

Node = Any
"""Part of slang's elaborated design."""

_UNUSED = "unused"  # The RTL's prefix for what exists only to satisfy the linter.


class Root(NamedTuple):
    """An expression that is part of no other.

    Attributes:
        role: "condition", "value" or "registered".
        target: What a value is given to.
        statement: The whole of a registered assignment.
    """

    role: str
    expression: Node
    target: str = ""
    width: int = 0
    statement: Node = None


class Design:
    """`udec_top`, elaborated without its assertions."""

    def __init__(self, files: Sequence[Path]) -> None:
        self._sources = pyslang.SourceManager()
        preprocessor = parsing.PreprocessorOptions()
        preprocessor.predefines = ["SYNTHESIS"]
        options = ast.CompilationOptions()
        options.topModules = {"udec_top"}
        self._compilation = ast.Compilation(pyslang.Bag([options]))
        self._texts = {}
        for path in files:
            # One character for each byte, since slang counts bytes.
            self._texts[path.name] = path.read_text(encoding="latin-1")
            tree = syntax.SyntaxTree.fromFile(str(path), self._sources, pyslang.Bag([preprocessor]))
            self._compilation.addSyntaxTree(tree)
        self._top = self._compilation.getRoot()
        if any(each.isError() for each in self._compilation.getAllDiagnostics()):
            raise UdecError("the RTL does not elaborate; `make lint` says why")

    def span(self, node: Node) -> tuple[str, int, int]:
        """Return the name of a node's file, and where it starts and ends."""
        start, end = node.sourceRange.start, node.sourceRange.end
        return Path(self._sources.getFileName(start)).name, start.offset, end.offset

    def text(self, node: Node) -> str:
        """Return a node as it is written."""
        name, start, end = self.span(node)
        return self._texts[name][start:end]

    def is_constant(self, expression: Node) -> bool:
        """Tell whether parameters alone decide an expression's value."""
        return bool(expression.eval(ast.EvalContext(self._top)).value is not None)

    def roots(self) -> list[Root]:
        """Return those of every instance, and of the functions that some instance calls."""
        roots: list[Root] = []
        functions: set[str] = set()

        def note_call(call: Node) -> None:
            if not (call.isSystemCall or self.is_constant(call)):
                function = call.subroutine
                if function.lexicalPath not in functions:
                    functions.add(function.lexicalPath)
                    unread.append(function.body)

        def visit(node: Node) -> ast.VisitAction:
            if isinstance(node, ast.SubroutineSymbol | ast.ParameterSymbol):
                return ast.VisitAction.Skip
            if isinstance(node, ast.GenerateBlockSymbol) and node.isUninstantiated:
                return ast.VisitAction.Skip
            for root in self._roots_of(node):
                if _UNUSED not in root.target:
                    roots.append(root)
                    root.expression.visit(lookup_table={ast.ExpressionKind.Call: note_call})
            is_leaf = isinstance(node, ast.Expression)
            return ast.VisitAction.Skip if is_leaf else ast.VisitAction.Advance

        unread: list[Node] = list(self._top.topInstances)
        while unread:
            unread.pop().visit(visit)
        return roots

    def _roots_of(self, node: Node) -> Iterator[Root]:
        if isinstance(node, ast.ContinuousAssignSymbol):
            yield from self._assigned(node.assignment)
        elif isinstance(node, ast.ExpressionStatement):
            yield from self._assigned(node.expr, node)
        elif isinstance(node, ast.ConditionalStatement):
            yield Root("condition", node.conditions[0].expr)
        elif isinstance(node, ast.ReturnStatement) and node.expr:
            yield Root("value", node.expr, "the result", node.expr.type.bitWidth)
        elif isinstance(node, ast.InstanceSymbol):
            for connection in node.portConnections:
                port, given = connection.port, connection.expression
                if port.direction is ast.ArgumentDirection.In and self._is_spelt_out(given):
                    yield Root("value", given, port.name, port.type.bitWidth)

    def _assigned(self, assignment: Node, statement: Node = None) -> Iterator[Root]:
        if isinstance(assignment, ast.AssignmentExpression) and not assignment.isCompound:
            left, role = assignment.left, "registered" if assignment.isNonBlocking else "value"
            yield Root(role, assignment.right, self.text(left), left.type.bitWidth, statement)

    def _is_spelt_out(self, connection: Node) -> bool:
        """The short form `.name` has no expression to edit; the clock is not for editing."""
        name, start, _ = self.span(connection)
        after_bracket = self._texts.get(name, "")[:start].rstrip().endswith("(")
        return after_bracket and "clk" not in self.text(connection)
