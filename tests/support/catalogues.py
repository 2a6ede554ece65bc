"""Every text that is to be translated. As a program, it brings the catalogues up to date."""

import ast
from collections import defaultdict
from functools import cache
from pathlib import Path

import jinja2
import jinja2.ext
import polib

from bench.base.language import CATALOGUES, LANGUAGES
from bench.reports.page.wording import marked_in

ROOT = Path(__file__).parents[2]
HEADERS = {
    "cs": {
        "Project-Id-Version": "k2002-bench",
        "Language": "cs",
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=UTF-8",
        "Content-Transfer-Encoding": "8bit",
        "Plural-Forms": "nplurals=3; plural=(n==1) ? 0 : (n>=2 && n<=4) ? 1 : 2;",
    }
}


def part_of(path, function):
    """The catalogue that a text belongs in."""
    if function == "said":
        return "record"
    if path.startswith("bench/reports/page/") and not path.endswith("summary.html"):
        return "page"
    return "protocol" if path.startswith("bench/reports/") else "prompts"


def template_of(node):
    """The values of an f-string are numbered."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return node.value
    assert isinstance(node, ast.JoinedStr), f"no literal: {ast.unparse(node)}"
    numbers = iter(range(len(node.values)))
    return "".join(
        part.value if isinstance(part, ast.Constant) else f"{{{next(numbers)}}}"
        for part in node.values
    )


def in_python(text):
    if "base.language import" not in text:
        return
    for node in ast.walk(ast.parse(text)):
        function = getattr(getattr(node, "func", None), "id", "")
        if function in ("_", "plural", "said"):
            forms = node.args[: 2 if function == "plural" else 1]
            yield node.lineno, function, tuple(map(template_of, forms))


def in_template(text):
    tree = jinja2.Environment().parse(text)
    for line, function, forms in jinja2.ext.extract_from_ast(tree, ("_", "plural"), False):
        assert forms, f"no literal at line {line}"
        yield line, function, tuple(forms[: 2 if function == "plural" else 1])


def in_script(text):
    return ((0, "_", (message,)) for message in marked_in(text))


@cache
def texts():
    """By catalogue: each text's one or two forms, and the files that use it."""
    parts = defaultdict(lambda: defaultdict(dict))
    home = {}
    for pattern, read in (("*.py", in_python), ("*.html", in_template), ("*.js", in_script)):
        for file in sorted((ROOT / "bench").rglob(pattern)):
            path = file.relative_to(ROOT).as_posix()
            for _, function, forms in sorted(read(file.read_text(encoding="utf-8"))):
                part = part_of(path, function)
                # One English text has one translation.
                part = part if part == "record" else home.setdefault(forms[0], part)
                parts[part][forms][path] = None
    return parts


def forms_of(entry):
    return (entry.msgid, entry.msgid_plural) if entry.msgid_plural else (entry.msgid,)


def update(language):
    files = {path.stem: polib.pofile(str(path)) for path in (CATALOGUES / language).glob("*.po")}
    known = {(part == "record", forms_of(e)): e for part, file in files.items() for e in file}
    for part in {*files, *texts()}:
        file = polib.POFile(wrapwidth=0)
        file.metadata = HEADERS[language]
        for forms, paths in texts().get(part, {}).items():
            entry = known.get((part == "record", forms)) or polib.POEntry(msgid=forms[0])
            if forms[1:] and not entry.msgid_plural:
                entry.msgid_plural, entry.msgstr_plural = forms[1], dict.fromkeys(range(3), "")
            entry.occurrences = [(path, "") for path in paths]
            file.append(entry)
        file.save(str(CATALOGUES / language / f"{part}.po"), newline="\n")
        print(f"{language}/{part}.po: {len(file.untranslated_entries())} to translate")


if __name__ == "__main__":
    for each in LANGUAGES[1:]:
        update(each)
