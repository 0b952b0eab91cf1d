"""What reading a file turns up: faults, warnings and the account of its columns."""

from collections import defaultdict
from collections.abc import Iterable

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.formats import limits
from fairhaul.formats.reading.row import Row
from fairhaul.formats.reading.table import Place
from fairhaul.schema.imports import ImportReport
from fairhaul.schema.validation.wording import shown

_EXAMPLES = 10


class UnreadableFileError(InvalidInputError):
    """A network file was refused. `report` says how it was read up to then."""

    report: ImportReport


def some_of(examples: Iterable[object]) -> str:
    listed = list(dict.fromkeys(map(str, examples)))
    more = f"; and {len(listed) - _EXAMPLES:,} more" if len(listed) > _EXAMPLES else ""
    return "; ".join(listed[:_EXAMPLES]) + more


class Journal:
    def __init__(self) -> None:
        self.report = ImportReport()
        self.file_faults: list[Fault] = []
        """Faults that skipping rows does not cure."""
        self.row_faults: list[Fault] = []
        self.left_out: list[Fault] = []
        """Rows that are no microwave links, or rest on a faulty row. They refuse only a file with no other links."""
        self.link_rows: list[Row] = []
        """Every row that was meant as a link or as a part of one, sound or not."""
        self._reasons: dict[str, list[Row]] = defaultdict(list)
        self._examples: dict[str, list[object]] = defaultdict(list)

    def warn(self, message: str, example: object = None) -> None:
        """Warnings with one message become one, which lists their examples."""
        examples = self._examples[message]
        if example is not None:
            examples.append(example)

    def reject(self, place: Place, detail: str, header: str | None = None) -> None:
        self.row_faults.append(place.fault(detail, header))

    def leave_out(self, row: Row, reason: str, detail: str, header: str | None = None) -> None:
        """`reason` opens the warning that counts such rows."""
        self.left_out.append(
            row.place.fault(f"{shown(row.label)} is left out: {detail}" if row.label else detail, header)
        )
        self._reasons[reason].append(row)

    def finish(self) -> ImportReport:
        """The report of a file that was accepted, with any faulty rows skipped."""
        self.report.skipped = _in_row_order(self.row_faults + self.left_out)
        for reason, rows in self._reasons.items():
            self.warn(f"{reason} ({len(rows):,})", some_of(rows))
        if self.row_faults:
            count = len({fault.pointer for fault in self.row_faults})
            self.warn(f"Skipped as faulty ({count:,})", some_of(_in_row_order(self.row_faults)))
        return self._with_warnings()

    def error(self) -> UnreadableFileError:
        faults = self.file_faults + _in_row_order(self.row_faults)
        if (unlisted := len(faults) - limits.MAX_LISTED_FAULTS) > 0:
            faults = [*faults[: limits.MAX_LISTED_FAULTS], Fault("", f"and {unlisted:,} more faults")]
        error = UnreadableFileError(faults)
        error.report = self._with_warnings()
        return error

    def _with_warnings(self) -> ImportReport:
        self.report.warnings = [
            f"{message}: {some_of(examples)}." if examples else message for message, examples in self._examples.items()
        ]
        return self.report


def _in_row_order(faults: list[Fault]) -> list[Fault]:
    return sorted(faults, key=lambda fault: fault.row or 0)
