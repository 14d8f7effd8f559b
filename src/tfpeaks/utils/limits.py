"""Limits far above real use. Beyond them a file is refused before anything is allocated for it."""

MB = 1_000_000

RECORDING_HOURS = 240
RATE_HZ = 100_000
CHANNELS = 2_048
SAMPLES = 400_000_000  # of one channel: 3.2 GB in double precision
GAP_SAMPLES = 100_000_000  # these cost memory although the file does not hold them
MAT_VALUES = 500_000_000
MAT_BYTES = 2**31  # of one variable, unpacked: all that the format allows
LINE_CHARACTERS = 130_000

TABLE_BYTES = 32 * MB  # hypnograms, XML, sheets and artifact lists
WORKBOOK_BYTES = 100 * MB  # an xlsx file, unpacked
TABLE_ROWS = 1_000_000
TABLE_COLUMNS = 1_000
TABLE_CELLS = 10_000_000
STAGE_CODES = 30  # different numbers in a column of stages
SHEET_ROWS = 100_000
NESTING = 32  # of XML and YAML

CONFIG_BYTES = 1 * MB
CONFIG_VALUES = 100_000  # with every alias expanded
