"""Text recognition, which only names the desk's letters once. No verdict rests on it."""

import importlib.util
import unicodedata
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from bench.commissioning.desk.camera import CannotLearn

Odds = NDArray[np.float32]

LETTERS = (
    "".join(chr(code) for code in range(33, 127) if chr(code) != "?")
    + "áčďéěíňóřšťúůýžÁČĎÉĚÍŇÓŘŠŤÚŮÝŽ"
)
_HEIGHT = 48
_ALIKE = str.maketrans("0li|5", "o111s")


def folded(text: str) -> str:
    """Without what recognition mistakes: case, accents, O for 0, and l for 1."""
    letters = unicodedata.normalize("NFD", text.casefold())
    return "".join(char for char in letters if char.isalnum()).translate(_ALIKE)


def model_file() -> Path | None:
    """It is in RapidOCR's wheel. That is not imported, as it needs a display's libraries."""
    spec = importlib.util.find_spec("rapidocr")
    if spec is None or spec.origin is None or importlib.util.find_spec("onnxruntime") is None:
        return None
    return max(Path(spec.origin).parent.glob("models/*rec*.onnx"), default=None)


@cache
def _model() -> tuple[Any, list[int]]:
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = 1, 3
    onnxruntime.disable_telemetry_events()
    model = onnxruntime.InferenceSession(model_file(), options, ["CPUExecutionProvider"])
    known = ["", *model.get_modelmeta().custom_metadata_map.get("character", "").splitlines()]
    if not set(LETTERS[:62]) <= set(known):
        raise CannotLearn("RapidOCR's model has no list of letters. Install the desk extra again.")
    return model, [known.index(char) if char in known else -1 for char in LETTERS]


def recognise(ink: NDArray[np.float32]) -> list[tuple[float, Odds]]:
    """For each letter of a line whose ink is 1: where it stands, in pixels, and each one's odds."""
    model, columns = _model()
    margin = max(2, len(ink) // 6)
    padded = np.pad(ink, ((margin, margin), (3 * margin, 3 * margin)))
    scale = _HEIGHT / len(padded)
    image = Image.fromarray((255 * (1 - padded)).astype(np.uint8))
    image = image.resize((round(padded.shape[1] * scale), _HEIGHT), Image.Resampling.BILINEAR)
    tones = np.asarray(image, np.float32) / 127.5 - 1
    [[steps]] = model.run(None, {model.get_inputs()[0].name: np.stack([tones] * 3)[None]})
    best, space = steps.argmax(axis=1), steps.shape[1] - 1
    odds = steps[:, columns] * (np.array(columns) >= 0)
    return [
        ((index + 0.5) * padded.shape[1] / len(steps) - 3 * margin, odds[index])
        for index in range(len(steps))
        if best[index] not in (0, space) and (index == 0 or best[index] != best[index - 1])
    ]


def text_of(ink: NDArray[np.float32]) -> str:
    return "".join(LETTERS[int(odds.argmax())] for _, odds in recognise(ink))
