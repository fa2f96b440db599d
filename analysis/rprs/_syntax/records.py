"""A base for the many small classes of trees, which is quick to define.

Generating a frozen dataclass takes a millisecond, and a check would wait for a hundred of them.
"""

from dataclasses import dataclass, field
from typing import dataclass_transform


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field,))
class Record:
    """Each subclass is a dataclass that compares by identity. The type checker holds it frozen."""

    def __init_subclass__(cls) -> None:
        # Without a docstring, `dataclass` would spend most of its time making one up.
        cls.__doc__ = cls.__doc__ or cls.__name__
        dataclass(eq=False, repr=False)(cls)
