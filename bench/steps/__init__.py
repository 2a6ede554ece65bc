"""The step language. Every module here is imported, and registers its verbs and conditions."""

import importlib
import pkgutil

from bench.steps.language import CONDITIONS, VERBS, Step, StepError, next_words, parse_step

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")

__all__ = ["CONDITIONS", "VERBS", "Step", "StepError", "next_words", "parse_step"]
