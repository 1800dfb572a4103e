from collections.abc import Callable
from typing import IO

from .grid import Cell

def shared_strings(stream: IO[bytes], clean: Callable[[str], str]) -> list[str]: ...

class Rows:
    cells: int
    hidden: list[int]
    all_zero: dict[int, bool]
    def __init__(
        self,
        stream: IO[bytes],
        clean: Callable[[str], str],
        strings: list[str],
        styles: dict[int, Callable[[float], Cell]],
        stale: bool,
        width: int,
    ) -> None: ...
    def __iter__(self) -> Rows: ...
    def __next__(self) -> tuple[int, list[Cell]]: ...
