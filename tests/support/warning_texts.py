"""What the source can say while it loads a station, a rig or a scenario, short of an error."""

import ast
import re
from itertools import product

from tests.support.catalogues import ROOT

VALUE = "X1"
"""In place of whatever is no literal."""

SOURCES = ("config/**/*.py", "steps/**/*.py", "run/scenarios.py", "console/piped.py")
_TELLING = ("warn", "note", "note_at", "leave_at", "leave_words", "Unread")


def _called(call):
    return getattr(call.func, "attr", None) or getattr(call.func, "id", "")


class _Source:
    def __init__(self, files):
        self.parent, self.calls = {}, []
        for file in files:
            for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
                self.parent.update(dict.fromkeys(ast.iter_child_nodes(node), node))
                if isinstance(node, ast.Call):
                    self.calls.append(node)

    def around(self, node):
        while node := self.parent.get(node):
            yield node

    def told_by(self, call):
        """The arguments of a call that makes a warning, or a line of the account."""
        name, keywords = _called(call), {each.arg: each.value for each in call.keywords}
        if name == "append" and ast.unparse(call.func).endswith("warnings.append"):
            return getattr(call.args[0], "elts", [])
        warns = "warning" in keywords or (name in ("Problem", "report") and len(call.args) > 4)
        warns = warns or name in _TELLING or self._may_be_warn(call.func)
        return [*call.args, *keywords.values()] if warns else []

    def _may_be_warn(self, function):
        """As `source.warn if mild else source.error` is, under a name or not."""
        choices = [function]
        if isinstance(function, ast.Name):
            blocks = (getattr(each, "body", None) for each in self.around(function))
            near = next((block for block in blocks if isinstance(block, list)), ())
            choices = [value for _, value in _assigned(function, near)]
        return any(isinstance(c, ast.IfExp) and ".warn " in f"{ast.unparse(c)} " for c in choices)

    def texts(self, node):
        match node:
            case ast.Constant(str(text)):
                return {text}
            case ast.JoinedStr(parts):
                return set(map("".join, product(*map(self.texts, parts))))
            case ast.BinOp(left, ast.Add(), right):
                return set(map("".join, product(self.texts(left), self.texts(right))))
            case ast.BinOp(left, ast.Mult()) if isinstance(left, ast.Constant | ast.JoinedStr):
                return {"", *self.texts(left)}
            case ast.IfExp(_, one, other) | ast.BoolOp(_, [one, other]):
                return (self.texts(one) | self.texts(other)) - {""}
            case (
                ast.FormattedValue(inner)
                | ast.Call(ast.Name("said"), [inner])
                | ast.Call(ast.Attribute(inner, "strip"), [])
                | ast.Call(ast.Name("next"), [inner, _])
                | ast.GeneratorExp(inner)
            ):
                return self.texts(inner)
            case ast.Name():
                return self._of_name(node) or {VALUE}
        return {VALUE}

    def _of_name(self, name):
        around = list(self.around(name))
        for scope in (each for each in around if isinstance(each, ast.FunctionDef | ast.Module)):
            inside = scope.body if isinstance(scope, ast.Module) else ast.walk(scope)
            found = None
            for statement, value in sorted(_assigned(name, inside), key=lambda s: s[0].lineno):
                if isinstance(scope, ast.FunctionDef) and statement.end_lineno >= name.lineno:
                    break
                own, before = self.texts(value), found or set()
                if isinstance(statement, ast.AugAssign):
                    found = before | set(map("".join, product(before, own)))
                elif self.parent[statement] in around:
                    found = own
                elif not isinstance(self.parent[statement].body[-1], ast.Return | ast.Raise):
                    found = before | own
            if found is None and isinstance(scope, ast.FunctionDef):
                found = self._passed(name, scope)
            if found is not None:
                return found
        return None

    def _passed(self, use, function):
        """What callers give for a parameter. A message that is only handed on is found there."""
        name, arguments = use.id, function.args
        placed = [each.arg for each in arguments.args if each.arg != "self"]
        named = [each.arg for each in arguments.kwonlyargs]
        if name not in (*placed, *named):
            return None
        hands_on = function.name in _TELLING or "warning" in (*placed, *named)
        if hands_on and (name == "message" or not isinstance(self.parent[use], ast.FormattedValue)):
            return {VALUE}
        defaults = dict(zip(placed[::-1], arguments.defaults[::-1], strict=False))
        defaults |= dict(zip(named, arguments.kw_defaults, strict=True))
        given = [defaults.get(name)]
        for call in self.calls:
            if _called(call) == function.name and function not in self.around(call):
                own = dict(zip(placed, call.args, strict=False))
                given.append((own | {each.arg: each.value for each in call.keywords}).get(name))
        return {text for value in given if value for text in self.texts(value)}


def _assigned(name, statements):
    for statement in statements:
        if isinstance(statement, ast.Assign | ast.AugAssign):
            [target, *_] = getattr(statement, "targets", None) or [statement.target]
            pairs = [(target, statement.value)]
            if isinstance(target, ast.Tuple) and isinstance(statement.value, ast.Tuple):
                pairs = zip(target.elts, statement.value.elts, strict=False)
            yield from ((statement, v) for t, v in pairs if getattr(t, "id", "") == name.id)


def warning_texts(files=None):
    """Each way in which the literals make a message or a remedy. No record has a conversion."""
    every = (file for pattern in SOURCES for file in (ROOT / "bench").glob(pattern))
    source = _Source(files or [file for file in every if not file.name.startswith("legacy")])
    given = (argument for call in source.calls for argument in source.told_by(call))
    texts = {text.strip() for argument in given for text in source.texts(argument)}
    return {text for text in texts if " " in text and re.search("[a-z]{2}", text)}
