"""Exact resource bounds, or counterexamples, for recursive systems.

The names in `__all__` are the public interface. Every module that starts with `_` is private.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rprs._api import SpecError, solve
    from rprs._automata.counters.annotations import AnnotationMonoid
    from rprs._model.outcome import Repeat
    from rprs._model.spec import Diagnostic, Query, Spec, load, parse
    from rprs._report.result import (
        Cause,
        Frame,
        Obstacle,
        Result,
        Run,
        Sample,
        Share,
        Step,
        Violation,
        Witness,
    )
    from rprs._saturation.two_sided import Reachability, saturate

__version__ = "0.1.0"
__all__ = [
    "AnnotationMonoid",
    "Cause",
    "Diagnostic",
    "Frame",
    "Obstacle",
    "Query",
    "Reachability",
    "Repeat",
    "Result",
    "Run",
    "Sample",
    "Share",
    "Spec",
    "SpecError",
    "Step",
    "Violation",
    "Witness",
    "load",
    "parse",
    "saturate",
    "solve",
]

# Names are imported on first use, so that the command line and the workers start quickly.
_HOMES = {
    "_api": ("SpecError", "solve"),
    "_automata.counters.annotations": ("AnnotationMonoid",),
    "_model.outcome": ("Repeat",),
    "_model.spec": ("Diagnostic", "Query", "Spec", "load", "parse"),
    "_report.result": (
        *("Cause", "Frame", "Obstacle", "Result", "Run"),
        *("Sample", "Share", "Step", "Violation", "Witness"),
    ),
    "_saturation.two_sided": ("Reachability", "saturate"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"rprs.{module}"), name)
        raise AttributeError(f"module 'rprs' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
