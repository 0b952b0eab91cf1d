"""How reading a link list grows with its rows, and what the checks of its records add to that."""

import csv
import io
import time

import numpy as np
import xlsxwriter

from fairhaul.formats import read_topology
from fairhaul.network.records import odd_channels, real_links
from fairhaul.network.repeaters import find_routes
from fairhaul.network.systems import find_systems
from fairhaul.schema.parameters import Parameters

_HEADER = [
    "tx_lat",
    "tx_lon",
    "rx_lat",
    "rx_lon",
    "tx_height_m",
    "rx_height_m",
    "gain_dbi",
    "pol",
    "freq_mhz",
    "eirp_dbm",
]


def rows_by_direction(count):
    """The hardest shape: unnamed ends to match by position, and directions to pair."""
    random = np.random.default_rng(0)
    hubs = random.uniform((45, 5), (55, 25), (count // 8, 2))
    for hop in range(count // 2):
        hub = hubs[hop % len(hubs)]
        a, b = hub.round(6).tolist(), (hub + random.uniform(0.005, 0.05, 2)).round(6).tolist()
        heights_m = random.uniform(10, 60, 2).round(1).tolist()
        low_mhz = 17755 + 55 * int(random.integers(17))
        yield [*a, *b, *heights_m, 38.5, "V", low_mhz, 55.0]
        yield [*b, *a, *heights_m[::-1], 38.5, "V", low_mhz + 1010, 55.0]


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def as_xlsx(rows):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return file.getvalue()


def check_records(topology):
    links, findings = real_links(topology, Parameters(profile="live"))
    return [*findings, *odd_channels(links)], find_routes(topology, ()), find_systems(links, ())


def cpu_seconds(function, *arguments):
    start = time.process_time()
    function(*arguments)
    return time.process_time() - start


def main():
    print("| Rows | CSV, s | xlsx, s | Splitting the CSV alone, s | Checks over CSV |\n|---|---|---|---|---|")
    check_records(read_topology(as_csv([_HEADER, *rows_by_direction(80)])).topology)  # This loads modules and tables.
    for count in (10_000, 100_000):
        rows = [_HEADER, *rows_by_direction(count)]
        text = as_csv(rows)
        split_s = cpu_seconds(list, csv.reader(io.StringIO(text.decode())))
        csv_s, xlsx_s = cpu_seconds(read_topology, text), cpu_seconds(read_topology, as_xlsx(rows))
        checks_s = cpu_seconds(check_records, read_topology(text).topology)
        print(f"| {count:,} | {csv_s:.2f} | {xlsx_s:.2f} | {split_s:.2f} | {checks_s / csv_s:.2f} |")


if __name__ == "__main__":
    main()
