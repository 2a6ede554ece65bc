"""Makes example-*.png by following the worked example. Needs LibreOffice and Poppler.

python -m docs.pictures.make_example
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl
import pypdf
from PIL import Image, ImageOps

from tests.support.example import blocks, follow
from tests.support.playing import bench

DPI = 110
# The share of the first page that is shown, and the heading of the locking table.
PARTS = {"cs": (0.27, "11 Závěrová tabulka"), "en": (0.285, "11 The locking table")}


def save(picture: Image.Image, name: str) -> None:
    small = picture.convert("RGB").quantize(32, Image.Quantize.FASTOCTREE)
    small.save(Path(__file__).with_name(f"example-{name}.png"), optimize=True)


def top_of(pdf: Path, page: int, share: float) -> Image.Image:
    """That share of a page, counted from 1, without its margins."""
    pages = ["-f", str(page), "-l", str(page), "-singlefile"]
    subprocess.run(
        ["pdftoppm", "-png", "-r", str(DPI), *pages, pdf, pdf.with_suffix("")], check=True
    )
    with Image.open(pdf.with_suffix(".png")) as whole:
        top = whole.convert("RGB").crop((0, 0, whole.width, round(whole.height * share)))
    return ImageOps.expand(top.crop(ImageOps.invert(top).getbbox()), 12, "white")


def workbook(path: Path) -> Image.Image:
    book = openpyxl.load_workbook(path)
    book.active.page_setup.orientation = "landscape"
    book.save(path)
    profile = f"-env:UserInstallation={(path.parent / 'office').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", path.name]
    subprocess.run(command, cwd=path.parent, check=True, capture_output=True)
    return top_of(path.with_suffix(".pdf"), 1, 0.5)


def main() -> None:
    if not all(map(shutil.which, ("soffice", "pdftoppm"))):
        sys.exit("Install LibreOffice and Poppler to make the example's pictures.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        follow(blocks("example.md"), folder)
        save(workbook(folder / "lhota.xlsx"), "workbook")
        with Image.open(folder / "lhota" / "desk.png") as desk:
            save(desk.crop((500, 10, 1100, 330)), "desk")
        run = folder / "lhota" / "second"
        for lang, (share, heading) in PARTS.items():
            bench("report", run, "--pdf", "--lang", lang).check_returncode()
            pdf = run / "protocol.pdf"
            texts = [page.extract_text() for page in pypdf.PdfReader(pdf).pages]
            table = next(n for n, text in enumerate(texts, 1) if heading in text)
            save(top_of(pdf, 1, share), f"protocol-{lang}")
            save(top_of(pdf, table, 0.305), f"table-{lang}")


if __name__ == "__main__":
    main()
