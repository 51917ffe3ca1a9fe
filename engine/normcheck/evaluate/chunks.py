"""Runs checks over many rows, a cache-sized chunk at a time. The chunks change no result."""

from collections import ChainMap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, starmap
from typing import Any, NamedTuple

import numpy as np

from normcheck.evaluate.columns import NOT_APPLICABLE, Causes, Column, Supplied, is_wholly_unknown
from normcheck.evaluate.frames import NO_LOCALS, Run, TooManyCells, evaluate
from normcheck.evaluate.recording import Tape, Taped, Unrecordable
from normcheck.evaluate.replaying import Replay
from normcheck.evaluate.running import evaluating
from normcheck.evaluate.windows import Inputs, Window
from normcheck.rules.model import Ruleset
from normcheck.rules.tree import Node

CELLS = 32_768  # rows in a chunk
_FULL_COLUMNS = 80  # where fewer values than this differ from row to row, a chunk takes more rows
_MOST_GROWTH = 32
LIST_CELLS = 1_000_000  # cells that a chunk's largest list aims at
_WORTH_RECORDING = 3  # chunks that must follow
_FUTILE_TAPES = 3  # after which no more are recorded


class Chunk(NamedTuple):
    window: Window
    columns: dict[str, Column]  # a check that applies in none of its rows is left out
    causes: Causes
    computed: set[str]


def chunks(
    ruleset: Ruleset,
    inputs: Mapping[str, Supplied],
    grid: tuple[int, int],
    names: Sequence[str],
    cells: int = CELLS,
    conditions: Mapping[str, Node] | None = None,
) -> Iterator[Chunk]:
    """The named symbols, and the conditions under keys of their own, over a grid of members by rows."""
    members, rows = grid
    member = row = futile = 0
    usual = cells
    if members * rows > cells:
        # Once glibc has freed a block this large it keeps freed memory, so the next chunk finds its pages ready.
        np.empty(32_000_000, np.uint8)
    while member < members and rows:
        width = min(cells, rows - row)
        height = min(max(cells // rows, 1), members - member) if width == rows else 1
        window = slice(member, member + height), slice(row, row + width)
        axis, size = int(width < rows), height * width
        worth = window[axis].stop + _WORTH_RECORDING * (height, width)[axis]
        tape = Tape(axis) if futile < _FUTILE_TAPES and worth <= grid[axis] else None
        # The rows of a chunk that has grown may take longer branches than those that went before.
        most_held = 4 * _FULL_COLUMNS * usual if size > usual else None
        try:
            columns, run = _evaluated(ruleset, Inputs(inputs, window, tape), size, names, conditions or {}, most_held)
            finished = _repeated(Chunk(window, columns, run.causes, run.computed), tape, grid[axis])
        except Unrecordable:
            futile = _FUTILE_TAPES
            continue
        except TooManyCells:
            if size == 1:
                raise
            usual = cells = usual if size > usual else max(size // 8, 1)
            continue
        for done in finished:
            yield done
        futile += tape is not None and done.window[axis].stop < worth
        if run.largest > LIST_CELLS:
            usual = cells = max(size * LIST_CELLS // run.largest, 1)
        elif run.largest or tape:
            cells = usual
        else:
            cells = int(usual * min(max(_FULL_COLUMNS * size / max(run.held, 1), 1), _MOST_GROWTH))
        member, row = (member, done.window[1].stop) if done.window[1].stop < rows else (done.window[0].stop, 0)


def _evaluated(
    ruleset: Ruleset,
    inputs: Inputs,
    size: int,
    names: Sequence[str],
    conditions: Mapping[str, Node],
    most_held: int | None,
) -> tuple[dict[str, Column], Run]:
    with evaluating(ruleset, inputs) as frame:
        frame.run.rows, frame.run.most_held = size, most_held or frame.run.most_held
        try:
            columns = {name: frame.get(name) for name in names}
            columns |= {key: evaluate(node, frame, NO_LOCALS) for key, node in conditions.items()}
        finally:
            frame.release()
    applying = {name: c for name, c in columns.items() if not (is_wholly_unknown(c[1]) and c[1] == NOT_APPLICABLE)}
    return applying, frame.run


def _repeated(first: Chunk, tape: Tape | None, end: int) -> Iterable[Chunk]:
    """The chunk, and then the rows after it for as long as its tape holds."""
    if tape is None:
        return [first]
    numbers = {name: (tape.number_of(data), tape.number_of(state)) for name, (data, state) in first.columns.items()}
    taped = [array for column in first.columns.values() for array in column if type(array) is Taped]

    def filled(along: slice, arrays: dict[int, Any]) -> Chunk:
        values = ChainMap(arrays, tape.constants)
        window = (first.window[0], along) if tape.axis else (along, first.window[1])
        return first._replace(window=window, columns={name: (values[a], values[b]) for name, (a, b) in numbers.items()})

    own = first.window[tape.axis], {each.number: each.array for each in taped}
    return starmap(filled, chain([own], Replay(tape, taped).run(own[0].stop, end)))
