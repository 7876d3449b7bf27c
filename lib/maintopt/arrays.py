"""Names for the array types in use."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Floats: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[Any]
# A float, or an array of floats that is treated element by element.
Values: TypeAlias = Any
