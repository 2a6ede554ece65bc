"""The code on which no mutant is spent, as far as its text shows that."""

import re
from collections.abc import Sequence
from functools import cache

import libcst as cst
import libcst.matchers as m

from bench.virtual.defects import DEFECTS
from field_sim.practice import Practice

NO_LOGIC = "not logic"
MESSAGE = "message"
SWITCHED_OFF = "defect or other practice"
NEVER_RUN = "never run"

_DEFECT_STATE = re.compile(
    r"(self\.)?(blind|unwaited|_gullible|_unnoticed|_latched|_stored|_is_first|_forced|_was_lost"
    r"|let_go|_has\(.*\)|_overstays\(\)|[\w.]*has_diamond)"
)
"""What only a planted defect reads. To the sound unit it is as good as false."""
_SETTING = re.compile(r"[\w.]*(practice|defects)\b")
_DECLARATION = (
    m.Annotation()
    | m.Decorator()
    | m.Expr(m.SimpleString())
    | m.If(m.Name("TYPE_CHECKING"))
    | m.Assign(value=m.Call(m.Name("TypeVar")))
    | m.Assign([m.AssignTarget(m.Name("__slots__"))])
)


@cache
def text_of(node: cst.CSTNode) -> str:
    return " ".join(cst.Module([]).code_for_node(node).split())


@cache
def fixed(node: cst.CSTNode) -> bool | None:
    """The value of a condition, if having no defect and the default practice decides it."""
    if isinstance(node, cst.BooleanOperation):
        sides, decisive = {fixed(node.left), fixed(node.right)}, isinstance(node.operator, cst.Or)
        return decisive if decisive in sides else None if None in sides else not decisive
    if not isinstance(node, cst.BaseExpression):
        return None
    text = text_of(node)
    if _DEFECT_STATE.fullmatch(text):
        return False
    if not _SETTING.search(text):
        return None
    try:
        value = eval(_SETTING.sub(r"\1", text), {"practice": Practice(), "defects": frozenset()})
    except (NameError, SyntaxError, TypeError, AttributeError):
        return None
    return value if isinstance(value, bool) else None


@cache
def _reason(node: cst.CSTNode) -> str:
    """Why it is left out with all that it holds."""
    if m.matches(node, _DECLARATION):
        return NO_LOGIC
    if isinstance(node, cst.FormattedString) and " " in text_of(node):
        return MESSAGE
    if isinstance(node, cst.Call) and text_of(node.func) == "Refusal":
        return MESSAGE
    if isinstance(node, cst.SimpleString) and node.evaluated_value in DEFECTS:
        return SWITCHED_OFF
    if isinstance(node, cst.Assign | cst.AnnAssign):
        target = node.targets[0].target if isinstance(node, cst.Assign) else node.target
        return SWITCHED_OFF if _DEFECT_STATE.fullmatch(text_of(target)) else ""
    return "" if fixed(node) is None else SWITCHED_OFF


def excluded(path: Sequence[cst.CSTNode]) -> str:
    """Why the last of these nodes, each inside the one before, is left out; empty if it is not."""
    for parent, node in zip((None, *path), path, strict=False):
        if reason := _reason(node):
            return reason
        if isinstance(parent, cst.If | cst.IfExp) and (value := fixed(parent.test)) is not None:
            dead = parent.orelse if value else parent.body
            if node is dead:
                return SWITCHED_OFF
    return ""
