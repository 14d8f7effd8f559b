"""Find the moments at which the whole spectrum steps up or down, and stays there.

A change of sleep stage changes the spectrum's shape. A change of gain keeps it, so the same shapes
come before and after the step, at different levels. Added noise can resemble a stage, but it moves
the bands unevenly, or else it buries the rhythms of sleep.
"""

import dataclasses

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tfpeaks.quality.band_table import BandTable, block_means
from tfpeaks.utils.arrays import Floats, runs
from tfpeaks.utils.times import length_text

LEAST_STEP_DB = 3.5  # a factor of 1.5; equal shapes in a clean night differ by less
_CANDIDATE_DB = 3  # a little less, since a change of stage at the step can hide part of it
_BAND_HZ = (0.75, 30)  # under it is the drift of the leads, and over it the amplifier's own noise
_SLOW_BANDS = 2  # of these lie under 4 Hz
_BLOCK_S = 20
_STAY_BLOCKS = 15  # five minutes on either side: longer than an arousal or a change of posture
_SHAPE_BLOCKS = 3  # the shape of a minute is known to about half a decibel
_REACH_BLOCKS = 360  # two hours hold every stage, and little slow change of the electrodes
_SAME_SHAPE_DB = 1.3  # RMS over the bands; noise with a plain 1/f spectrum is further from EEG
_SAME_SHAPE_PER_DB = 0.1  # the larger a step, the less can a difference of shape explain it
_LEAST_MATCHES = 6  # two minutes
_LAGS = (1, 3, 9, 27)  # blocks between which the night's own changes are measured
_UNEVEN_DB = 4  # SD over the bands; a gain moves them alike, and sleep adds less at a time
_NEAR_BLOCKS = (2, 5, _STAY_BLOCKS)  # a change of stage seldom spoils all of these comparisons
_BURYING_DB = 10  # noise that raises the level by this much is all that is left of the signal
_STEADIER = 0.75  # such noise has no spindles or K-complexes, and its levels vary less than EEG's
_LIVELY_HZ = (0.75, 16)
_RIDGE_DB2 = 0.5  # keeps the weights near equal where a short recording says little


def find_gain_steps(table: BandTable) -> tuple[Floats, Floats]:
    """The time of each step in seconds, and its size in dB."""
    bands, size = table.bands(*_BAND_HZ), table.count(_BLOCK_S)
    means, filled = block_means(bands, table.clean, size)
    blocks, firsts = means[filled], size * np.flatnonzero(filled)
    if len(blocks) < 2 * _STAY_BLOCKS:
        return np.empty(0), np.empty(0)
    weights = _steadiest_weights(blocks)
    all_bands = block_means(table.db, table.clean, size)[0][filled]
    jumps_db = {
        block: jump_db
        for block, jump_db in _candidates(blocks @ weights).items()
        if _is_broad(blocks, block, jump_db)
        and _is_even(all_bands, block)
        and not _buries_sleep(table, firsts[block], jump_db)
    }
    steps_db = _confirm(jumps_db, blocks)
    level, times = bands @ weights, []
    for block, step_db in steps_db.items():
        near = np.arange(firsts[block - 3], firsts[block + 3])
        near = near[table.present[near]]
        times.append(table.times[near[_split(level[near], step_db)]] - table.step_s / 2)
    return np.array(times), np.array(list(steps_db.values()))


def without_steps(table: BandTable, times_s: Floats, steps_db: Floats) -> BandTable:
    """The table as it would be at the gain of its start."""
    gain_db = np.r_[0, np.cumsum(steps_db)][np.searchsorted(times_s, table.times)]
    return dataclasses.replace(table, db=table.db - gain_db[:, None])


def gain_warning(times_s: Floats, factors: Floats) -> str:
    """Where the steps are, and what to do."""
    steps = ", and ".join(
        f"by about {float(f'{factor:.2g}'):g} at {length_text(round(time_s))}"
        for time_s, factor in zip(times_s, factors, strict=True)
    )
    return (
        f"The amplitude at all frequencies is multiplied {steps}, and stays at the new level. The "
        "amplifier's gain or the reference probably changed. This was not corrected, so peak "
        "heights, SO-power and band power before and after it cannot be compared. Correct the "
        'scale in the file, or analyse one part with "start_s" and "end_s".'
    )


def _steadiest_weights(blocks: Floats) -> Floats:
    """The weighted mean of the bands that changes least with sleep; the weights sum to 1.

    Large changes of all bands together are left out, or the weights would learn to hide a step.
    """
    changes = np.concatenate([blocks[lag:] - blocks[:-lag] for lag in _LAGS])
    common = changes.mean(axis=1, keepdims=True)
    changes = changes[~((abs(common) > LEAST_STEP_DB) & (changes * common > 0)).all(axis=1)]
    bands = blocks.shape[1]
    covariance = changes.T @ changes / max(len(changes), 1) + _RIDGE_DB2 * np.eye(bands)
    weights = np.linalg.solve(covariance, np.ones(bands))
    return weights / weights.sum()


def _candidates(level: Floats) -> dict[int, float]:
    """The first block after each jump of the level's running median, and the jump in dB."""
    medians = np.median(sliding_window_view(level, _STAY_BLOCKS), axis=1)
    jumps = medians[_STAY_BLOCKS:] - medians[:-_STAY_BLOCKS]
    found = {}
    for sign in (1, -1):
        for start, stop in zip(*runs(sign * jumps >= _CANDIDATE_DB), strict=True):
            jump_db = sign * float(np.abs(jumps[start:stop]).max())
            first = start + _STAY_BLOCKS // 2
            near = level[first : stop + _STAY_BLOCKS + _STAY_BLOCKS // 2]
            found[int(first + _split(near, jump_db))] = jump_db
    return dict(sorted(found.items()))


def _is_broad(blocks: Floats, block: int, jump_db: float) -> bool:
    """Whether every band from theta up moves with the jump. Slow waves come and go anyway."""
    return bool((_jumps(blocks, block, _STAY_BLOCKS)[_SLOW_BANDS:] * jump_db > 0).all())


def _is_even(blocks: Floats, block: int) -> bool:
    """Whether all bands jump by about as much."""
    return any(_jumps(blocks, block, reach).std() <= _UNEVEN_DB for reach in _NEAR_BLOCKS)


def _jumps(blocks: Floats, block: int, reach: int) -> Floats:
    before, after = blocks[:block][-reach:], blocks[block:][:reach]
    return np.median(after, axis=0) - np.median(before, axis=0)


def _buries_sleep(table: BandTable, row: int, jump_db: float) -> bool:
    """Whether the jump is large, and its louder side much the steadier one."""
    if abs(jump_db) < _BURYING_DB:
        return False
    levels, reach = table.bands(*_LIVELY_HZ), table.count(_BLOCK_S * _STAY_BLOCKS)
    sides = levels[:row][table.clean[:row]][-reach:], levels[row:][table.clean[row:]][:reach]
    before, after = (abs(np.diff(side, axis=0)).mean() for side in sides)
    louder, quieter = (after, before) if jump_db > 0 else (before, after)
    return bool(louder < _STEADIER * quieter)


def _split(level: Floats, step_db: float) -> int:
    """The first index after a step of about this size."""
    middle = np.percentile(level, (10, 90)).mean()
    beyond = np.clip((level - middle) / step_db, -0.5, 0.5)
    return int(np.cumsum(beyond[:-1]).argmin()) + 1


def _confirm(candidates: dict[int, float], blocks: Floats) -> dict[int, float]:
    """The size of each candidate that holds, once the others are dropped, smallest first."""
    kept = dict(candidates)
    while True:
        edges, steps_db = [0, *kept, len(blocks)], {}
        for first, block, stop in zip(edges, edges[1:], edges[2:], strict=False):
            before, after = blocks[first:block][-_REACH_BLOCKS:], blocks[block:stop][:_REACH_BLOCKS]
            steps_db[block] = _matched_step(before, after, kept[block])
        failed = [b for b in kept if not steps_db[b] * np.sign(kept[b]) >= LEAST_STEP_DB]
        if not failed:
            return steps_db
        del kept[min(failed, key=lambda block: abs(kept[block]))]


def _matched_step(before: Floats, after: Floats, jump_db: float) -> float:
    """The median difference in level between minutes of the same shape; NaN without enough."""
    if min(len(before), len(after)) < _STAY_BLOCKS - _SHAPE_BLOCKS:
        return np.nan
    early, late = (
        sliding_window_view(side, _SHAPE_BLOCKS, axis=0).mean(axis=2) for side in (before, after)
    )
    a, b = (side - side.mean(axis=1, keepdims=True) for side in (early, late))
    squares = ((a**2).sum(axis=1)[:, None] + (b**2).sum(axis=1) - 2 * a @ b.T) / a.shape[1]
    alike = squares <= max(_SAME_SHAPE_DB, _SAME_SHAPE_PER_DB * abs(jump_db)) ** 2
    rows, columns = np.flatnonzero(alike.any(axis=1)), np.flatnonzero(alike.any(axis=0))
    if min(len(rows), len(columns)) < _LEAST_MATCHES:
        return np.nan
    forward = late[squares[rows].argmin(axis=1)] - early[rows]
    backward = late[columns] - early[squares[:, columns].argmin(axis=0)]
    return float(np.median(np.r_[forward, backward].mean(axis=1)))
