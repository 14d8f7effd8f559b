"""Read a hypnogram in any format, which is told by its content."""

import re
from pathlib import Path

from tfpeaks.hypnogram import Hypnogram
from tfpeaks.readers.edf.annotations import first_sample, read_annotations
from tfpeaks.readers.edf.header import is_edf, read_edf_header
from tfpeaks.readers.hypnogram.json_format import json_table
from tfpeaks.readers.hypnogram.layout import is_about_stages
from tfpeaks.readers.hypnogram.scoring import Entry, Scoring, build_hypnogram
from tfpeaks.readers.hypnogram.scoring_times import settle_epoch
from tfpeaks.readers.hypnogram.stage_labels import StageCodes, parse_stage_codes
from tfpeaks.readers.hypnogram.table_format import table_scoring
from tfpeaks.readers.hypnogram.xml_format import xml_scoring
from tfpeaks.readers.text.decode import decode, read_bytes
from tfpeaks.readers.text.numbers import positive
from tfpeaks.readers.text.tables import split_table, workbook_table
from tfpeaks.readers.text.workbook import is_workbook
from tfpeaks.utils.arguments import reads_arguments
from tfpeaks.utils.paths import PathLike

_JSON = re.compile(r'\s*(\{|\[\s*([-\d"\[\]{]|null|NaN))')


@reads_arguments
def read_hypnogram(
    path: PathLike,
    stage_codes: StageCodes = None,
    epoch_s: float | None = None,
    column: str | int | None = None,
) -> Hypnogram:
    """The stages in an EDF+, XML, JSON, xlsx or text file.

    ``stage_codes`` says what numbers mean: dynamo, aasm, nsrr, eegtoolkit, dreams or
    ``{code: stage}``. ``epoch_s`` is the length of an epoch where the file has one label for each,
    and ``column`` the title of a table's column of stages, or its position counted from 1.
    Clock times count from the first epoch, until `align_hypnogram` fits them to a recording.
    """
    file = Path(path)
    name = file.name
    codes = parse_stage_codes(stage_codes, f"for {name}")
    epoch_s = positive(epoch_s, "epoch_s", name)
    if is_edf(file):
        return build_hypnogram(_edf_scoring(file, epoch_s), codes, name)
    data = read_bytes(file)
    if is_workbook(data, name):
        table = workbook_table(data, name, is_about_stages)
    elif re.match(r"\s*<[?!\w](?!A>)", text := decode(data, name)):
        return build_hypnogram(xml_scoring(text, name, epoch_s), codes, name)
    else:
        table = json_table(text, name) if _JSON.match(text) else split_table(text, name)
    return build_hypnogram(table_scoring(table, codes, epoch_s, column), codes, name)


def _edf_scoring(path: Path, epoch_s: float | None) -> Scoring:
    header = read_edf_header(path)
    delay_s, start = first_sample(header)
    entries = [
        Entry(None if onset_s is None else onset_s - delay_s, duration_s, text, f"annotation {n}")
        for n, (onset_s, duration_s, text) in enumerate(read_annotations(header), 1)
    ]
    length_s = settle_epoch(None, epoch_s, path.name)[0]
    return Scoring(entries, length_s, has_events=True, start=start, warnings=header.warnings)
