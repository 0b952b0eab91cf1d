"""Text in a workbook's cells."""

from typing import Any

LONGEST_CELL = 32_767


def write_text(sheet: Any, row: int, column: int, text: str, look: Any = None) -> None:
    """Never as a formula, a link or markup."""
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for the XML of rich text.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [look]))
    else:
        sheet.write_string(row, column, text, look)
