"""Every mutant of the logic: by mutmut's operators, and by two that leave something out."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import libcst as cst
from libcst.metadata import MetadataWrapper, PositionProvider
from mutmut.mutation.mutators import mutation_operators

from benchmarks.assess.exclusions import SWITCHED_OFF, excluded, fixed, text_of
from benchmarks.assess.logic import source_of

_REPEATS = ("string.lower", "string.upper")
"""To this logic they are the same as `string.wrap`: a word that it does not know."""


@dataclass(frozen=True)
class Mutant:
    name: str
    """Module, line, and its number on that line."""
    module: str
    line: int
    operator: str
    change: str
    excluded: str
    lines: range | None
    """It can act only if one of these runs. None for code that runs on import."""
    path: tuple[cst.CSTNode, ...] = field(repr=False)
    """From the module down to the node that is replaced."""
    new: cst.CSTNode = field(repr=False)

    def source(self) -> str:
        return self.path[0].visit(_Swap(self.path[-1], self.new, set(self.path[:-1]))).code


class _Swap(cst.CSTTransformer):
    def __init__(self, old: cst.CSTNode, new: cst.CSTNode, holders: set[cst.CSTNode]) -> None:
        self._old, self._new, self._holders = old, new, holders

    def on_visit(self, node):
        return node in self._holders

    def on_leave(self, original, updated):
        return self._new if original is self._old else updated


def _without_statement(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    stores = isinstance(node, cst.Assign) and not isinstance(node.targets[0].target, cst.Name)
    if stores or isinstance(node, cst.Expr | cst.Raise | cst.Return | cst.Del | cst.AugAssign):
        yield cst.Pass()


def _without_operand(node: cst.BooleanOperation) -> Iterator[cst.CSTNode]:
    for kept in (node.left, node.right):
        yield kept.with_changes(lpar=[*node.lpar, *kept.lpar], rpar=[*kept.rpar, *node.rpar])


_OPERATORS = (
    *(row for row in mutation_operators if row[1] not in _REPEATS),
    (cst.BaseSmallStatement, "omit.statement", _without_statement),
    (cst.BooleanOperation, "omit.operand", _without_operand),
)


def _paths(path: tuple[cst.CSTNode, ...]) -> Iterator[tuple[cst.CSTNode, ...]]:
    yield path
    for child in path[-1].children:
        if not isinstance(child, cst.BaseParenthesizableWhitespace | cst.TrailingWhitespace):
            yield from _paths((*path, child))


def mutants_of(module: str) -> Iterator[Mutant]:
    wrapper = MetadataWrapper(cst.parse_module(source_of(module)), unsafe_skip_copy=True)
    tree, places, counts = wrapper.module, wrapper.resolve(PositionProvider), Counter[int]()
    for path in _paths((tree,)):
        node = path[-1]
        for kind, operator, mutate in _OPERATORS:
            for new in mutate(node) if isinstance(node, kind) else ():
                line = places[node].start.line
                counts[line] += 1
                reason = excluded(path)
                if operator == "omit.operand" and _drops_a_switch(node, new):
                    reason = reason or SWITCHED_OFF
                name, change = f"{module}:{line}:{counts[line]}", _change(node, new)
                lines = _lines(path, places)
                yield Mutant(name, module, line, operator, change, reason, lines, path, new)


def _drops_a_switch(old: cst.BooleanOperation, new: cst.CSTNode) -> bool:
    kept_left = text_of(new).strip("( )") == text_of(old.left).strip("( )")
    return fixed(old.right if kept_left else old.left) is not None


def _change(old: cst.CSTNode, new: cst.CSTNode) -> str:
    if isinstance(old, cst.Match):
        [gone] = (case for case in old.cases if case not in new.cases)
        return f"case {text_of(gone.pattern)} -> nothing"
    return f"{text_of(old)} -> {text_of(new)}"


def _lines(path: tuple[cst.CSTNode, ...], places) -> range | None:
    """Those of the innermost statement, if that is in the body of a function."""
    statement = next(node for node in reversed(path) if isinstance(node, cst.BaseStatement))
    if not any(isinstance(node, cst.FunctionDef) for node in path[: path.index(statement)]):
        return None
    return range(places[statement].start.line, places[statement].end.line + 1)


def drawn(mutants: Iterable[Mutant], size: int, seed: int) -> list[Mutant]:
    """In random order. A larger sample starts with the smaller one."""
    return sorted(mutants, key=lambda m: hashlib.sha256(f"{seed} {m.name}".encode()).digest())[
        :size
    ]
