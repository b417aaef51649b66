"""Redirects a function's calls and divisions to their twins. Its file, lines and variables stay as they are.

There is no other way in Python to make the builtin `min` work on lanes, or `1.0 / 0.0` give infinity.
"""

import ast
import copy
import functools
import linecache
from collections.abc import Callable
from types import CellType, CodeType, FunctionType
from typing import Any

from lsdop.engine.uncompiled.scalars import Operand, invert


def _call(name: str, *arguments: ast.expr) -> ast.expr:
    return ast.copy_location(ast.Call(ast.Name(name, ast.Load()), list(arguments), []), arguments[0])


class _Redirect(ast.NodeTransformer):
    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        root = node.func
        while isinstance(root, ast.Attribute):
            root = root.value
        if isinstance(root, ast.Name):
            # `dict.get`, which a debugger does not step into.
            node.func = _call("_twin", node.func, node.func)
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        return self._guard(node, "right")

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        return self._guard(node, "value")

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        self.generic_visit(node)
        return _call("_invert", node.operand) if isinstance(node.op, ast.Invert) else node

    def _guard(self, node: ast.BinOp | ast.AugAssign, side: str) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.op, ast.Div | ast.FloorDiv | ast.Mod | ast.Pow):
            setattr(node, side, _call("_operand", getattr(node, side)))
        return node


@functools.cache
def _definitions(source: str) -> dict[tuple[str, int], ast.FunctionDef]:
    nodes = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef)]
    return {(node.name, min([node.lineno, *(d.lineno for d in node.decorator_list)])): node for node in nodes}


def _code_in(code: CodeType, name: str) -> CodeType:
    return next(each for each in code.co_consts if isinstance(each, CodeType) and each.co_name == name)


def redirected(function: Any, twins: dict[Any, Any]) -> Callable[..., Any]:
    old = function.__code__
    linecache.checkcache(old.co_filename)
    source = "".join(linecache.getlines(old.co_filename, function.__globals__))
    if not (definition := _definitions(source).get((old.co_name, old.co_firstlineno))):
        return functools.partial(_refuse, old)
    helpers = {"_twin": twins.get, "_operand": Operand, "_invert": invert}
    cells = {name: CellType(helper) for name, helper in helpers.items()}
    cells.update(zip(old.co_freevars, function.__closure__ or (), strict=True))
    # As an inner function it finds the helpers in its closure, and its module gains no names.
    module: Any = ast.parse(f"def outer({', '.join(cells)}): pass")
    module.body[0].body = [inner := _Redirect().visit(copy.deepcopy(definition))]
    inner.name = "_inner"
    code = compile(ast.fix_missing_locations(module), old.co_filename, "exec")
    code = _code_in(_code_in(code, "outer"), "_inner").replace(
        co_name=old.co_name, co_qualname=old.co_qualname
    )
    closure = tuple(cells[name] for name in code.co_freevars)
    return FunctionType(code, function.__globals__, None, function.__defaults__, closure)


def _refuse(code: CodeType, *_: Any) -> None:
    raise RuntimeError(
        f"NUMBA_DISABLE_JIT=1 needs the source of {code.co_qualname}, which is not in {code.co_filename}: "
        "define it with `def` in a file, and restart after an edit."
    )
