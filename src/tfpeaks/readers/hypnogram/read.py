"""Read a hypnogram in any format, which is told by its content."""

import re
from collections.abc import Mapping
from pathlib import Path

from tfpeaks.hypnogram import Hypnogram
from tfpeaks.readers.edf.header import is_edf
from tfpeaks.readers.hypnogram.array_format import mat_table, npy_table
from tfpeaks.readers.hypnogram.build import build_hypnogram
from tfpeaks.readers.hypnogram.edf_format import edf_hypnogram
from tfpeaks.readers.hypnogram.json_format import json_table
from tfpeaks.readers.hypnogram.layout import is_about_stages
from tfpeaks.readers.hypnogram.marker_format import is_marker_text, marker_table
from tfpeaks.readers.hypnogram.scoring import Scoring
from tfpeaks.readers.hypnogram.sidecars import read_sidecars
from tfpeaks.readers.hypnogram.stage_labels import StageCodes, parse_stage_codes
from tfpeaks.readers.hypnogram.table_format import table_scoring
from tfpeaks.readers.hypnogram.vis_format import is_vis, vis_table
from tfpeaks.readers.hypnogram.xml_format import xml_scoring
from tfpeaks.readers.text.decode import decode, read_bytes
from tfpeaks.readers.text.mat_variables import is_mat, read_variables
from tfpeaks.readers.text.numbers import positive
from tfpeaks.readers.text.tables import split_table, workbook_table
from tfpeaks.readers.text.workbook import is_workbook
from tfpeaks.stages import Stage
from tfpeaks.utils.arguments import reads_arguments
from tfpeaks.utils.paths import PathLike

_XML = re.compile(r"\s*<[?!\w](?!A>)")
_JSON = re.compile(r'\s*(\{|\[\s*([-\d"\[\]{]|null|NaN))')


@reads_arguments
def read_hypnogram(
    path: PathLike,
    stage_codes: StageCodes = None,
    epoch_s: float | None = None,
    column: str | int | None = None,
) -> Hypnogram:
    """The stages in an EDF, XML, JSON, xlsx, .npy, .mat or text file.

    ``stage_codes`` says what numbers mean: dynamo, aasm, nsrr, eegtoolkit, dreams or
    ``{code: stage}``. ``epoch_s`` is the length of an epoch where the file has one label for each.
    ``column`` chooses among several scorings: a table's column, an EDF signal, a MATLAB variable
    or a rater, by its name or its position counted from 1.
    Clock times count from the first epoch, until `align_hypnogram` fits them to a recording.
    """
    file = Path(path)
    codes = parse_stage_codes(stage_codes, f"for {file.name}")
    epoch_s = positive(epoch_s, "epoch_s", file.name)
    if is_edf(file):
        return edf_hypnogram(file, codes, epoch_s, column)
    return build_hypnogram(_scoring(file, codes, epoch_s, column), codes, file.name)


def _scoring(
    path: Path, codes: Mapping[str, Stage], epoch_s: float | None, column: str | int | None
) -> Scoring:
    name = path.name
    if is_mat(path):
        table = mat_table(read_variables(path), column, name)
        return table_scoring(table, codes, epoch_s, None)
    data = read_bytes(path)
    if data.startswith(b"\x93NUMPY"):
        table = npy_table(data, name)
    elif is_workbook(data, name):
        table = workbook_table(data, name, is_about_stages)
    elif _XML.match(text := decode(data, name)):
        return xml_scoring(text, name, codes, epoch_s, column)
    elif _JSON.match(text):
        table = json_table(text, name)
    elif is_marker_text(text):
        table = marker_table(text, path)
    else:
        table = vis_table(text, name) if is_vis(text, name) else split_table(text, name)
    return table_scoring(table, codes, epoch_s, column, read_sidecars(path))
