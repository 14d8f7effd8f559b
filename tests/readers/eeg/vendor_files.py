"""Recordings in the formats that MNE reads, written without MNE. In microvolts, at 100 Hz."""

import struct

import numpy as np
from scipy.io import savemat


def write_brainvision(path, channels, markers=(), unit="µV", extra=""):
    """In steps of 0.5 units, from 22:30:00. ``markers`` are like ``Comment,hello,101,1,0``."""
    rows = "".join(f"Ch{n}={label},,0.5,{unit}\n" for n, label in enumerate(channels, 1))
    path.write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nCodepage=UTF-8\n"
        f"DataFile={path.stem}.eeg\nMarkerFile={path.stem}.vmrk\nDataFormat=BINARY\n"
        f"DataOrientation=MULTIPLEXED\nNumberOfChannels={len(channels)}\nSamplingInterval=10000\n"
        f"[Binary Infos]\nBinaryFormat=INT_16\n[Channel Infos]\n{rows}{extra}",
        encoding="utf-8",
    )
    marks = ["New Segment,,1,1,0,20160115223000000000", *markers]
    path.with_suffix(".vmrk").write_text(
        "Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\n"
        + "".join(f"Mk{n}={mark}\n" for n, mark in enumerate(marks, 1))
    )
    (2 * np.array([*channels.values()])).T.astype("<i2").tofile(path.with_suffix(".eeg"))
    return path


def write_eeglab(path, channels, inside=False, **fields):
    data = np.array([*channels.values()], dtype="<f4")
    dataset = {"nbchan": len(data), "pnts": data.shape[1], "trials": 1, "srate": 100.0}
    dataset["chanlocs"] = np.array([(label,) for label in channels], dtype=[("labels", object)])
    dataset |= {"data": data if inside else f"{path.stem}.fdt", "event": np.empty(0), **fields}
    savemat(path, {"EEG": dataset}, appendmat=False)
    if not inside:
        data.T.tofile(path.with_suffix(".fdt"))
    return path


def write_egi(path, channels, whole_numbers=False):
    """Simple binary, from 22:30:00. Whole numbers are in steps of 2048 / 2**12 microvolts."""
    data = np.array([*channels.values()]).T
    version, scale = (2, (12, 2048)) if whole_numbers else (4, (0, 0))
    start = (2016, 1, 15, 22, 30, 0, 0)
    header = struct.pack(">i6hi5hih", version, *start, 100, data.shape[1], 1, *scale, len(data), 0)
    path.write_bytes(
        header + ((2 * data).astype(">i2") if whole_numbers else data.astype(">f4")).tobytes()
    )
    return path


def write_nihon_kohden(path, channels):
    """In steps of 3200 / 2**15 microvolts, from 22:30:00, with a last channel of marks."""
    data = np.array([*channels.values(), 0 * channels["C3"]]).T
    mark, control, block = b"EEG-1100A V01.00", 0x400, 0x17FE
    head = bytearray(block + 39 + 10 * len(channels))
    fields = {0: mark, 129: mark, 145: struct.pack("<BI", 1, control), block: b"\x01"}
    fields[control + 17] = struct.pack("<BI", 1, block)
    fields[block + 26] = struct.pack("<HI", 100, len(data) // 10)
    fields[block + 38] = bytes([len(channels)])
    fields |= {block + 39 + 10 * n: bytes([n]) for n in range(len(channels))}
    for at, value in fields.items():
        head[at : at + len(value)] = value
    path.write_bytes(head + np.rint(data * 2**15 / 3200 + 2**15).astype("<u2").tobytes())
    path.with_suffix(".PNT").write_bytes(mark.ljust(64) + b"20160115223000")
    names = "".join(f"{n:04}={label}\n" for n, label in enumerate(channels))
    path.with_suffix(".21E").write_text(f"[ELECTRODE]\n{names}")
    return path


def write_persyst(path, channels, times="0=81000", places=(1, 2)):
    """In steps of 0.5 microvolts, from 22:30:00. ``times`` has lines of ``sample=second``."""
    names = "".join(f"{label}-Ref={n}\n" for label, n in zip(channels, places, strict=True))
    path.write_text(
        f"[FileInfo]\nFile={path.stem}.dat\nFileType=Interleaved\nSamplingRate=100\n"
        f"HeaderLength=0\nCalibration=0.5\nWaveformCount={len(channels)}\nDataType=0\n"
        f"[ChannelMap]\n{names}[Patient]\nSex=\nHand=\nBirthDate=01/01/80\n"
        f"TestDate=01/15/2016\nTestTime=22:30:00\n[SampleTimes]\n{times}\n[Comments]\n"
    )
    (2 * np.array([*channels.values()])).T.astype("<i2").tofile(path.with_suffix(".dat"))
    return path
