"""What a file may ask of the reader. Each limit is checked before the memory is spent."""

MAX_UNPACKED_BYTES = 256 * 2**20
"""The contents of an xlsx or KMZ file, and the text of a workbook's cells. The service has a setting for it."""
MAX_ARCHIVE_MEMBERS = 5000
MAX_JSON_CONTAINERS = 3_000_000
MAX_XML_DEPTH = 64
MAX_ROWS = 500_000
MAX_COLUMNS = 1000
MAX_CELLS = 10_000_000
"""Rows times columns, over all sheets."""
MAX_PATTERN_BYTES = 8 * 2**20
MAX_LISTED_FAULTS = 1000
