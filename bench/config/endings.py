"""A file's name as its owner sees it. Windows hides endings, so files get a second one."""

from pathlib import Path

YAML = (".yaml", ".yml")
_OURS = (*YAML, ".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".ini")


def as_seen(path: Path) -> tuple[str, str]:
    """The stem and ending, in lower case, without Notepad's `.txt` or an ending typed twice."""
    name = Path(path.name.lower())
    while (inner := Path(name.stem)).suffix in _OURS and (
        name.suffix in (".txt", inner.suffix) or {name.suffix, inner.suffix} == set(YAML)
    ):
        name = inner
    return name.stem, name.suffix
