"""Settles whether each row of links is in service, from its status, a column such as "Active", and its expiry."""

from datetime import date

from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.register_words import IN_SERVICE, status_in
from fairhaul.formats.reading.row import Row
from fairhaul.schema.validation.wording import shown

_COLUMNS = ("status", "in_service", "expiry")


def settle_statuses(rows: list[Row], journal: Journal) -> None:
    """Afterwards only a row that is not in service has a `status`."""
    if not rows or rows[0].source.header(None, *_COLUMNS) is None:
        return
    today = date.today()
    is_old_extract = all(row.own.get("expiry", today) < today for row in rows)
    meanings = {word: status_in(word) for word in dict.fromkeys(row.own.get("status") for row in rows) if word}
    for word in (word for word, status in meanings.items() if status is None):
        journal.warn("Rows with a status that is not known were taken to be in service", shown(word))
    for row in rows:
        word, is_active, expiry = (row.own.pop(quantity, None) for quantity in _COLUMNS)
        status = meanings.get(word)
        if status is None and is_active is not None:
            status = IN_SERVICE if is_active else "ended"
        if status is None and word is None and expiry and expiry < today:
            if is_old_extract:
                journal.warn("Every expiry date is past, so the file was taken for an old one with links in service.")
            else:
                status = "ended"
                journal.warn("Rows with no status and a past expiry date were read as ended", row)
        if status not in (None, IN_SERVICE):
            row.own["status"] = status
