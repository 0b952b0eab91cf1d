"""Writes one made-up network in each layout that the reader knows."""

import math
import random
from typing import NamedTuple

_PAIRS_MHZ = {
    29.65: [(5945.2 + 29.65 * n, 252.04) for n in range(8)],
    40.0: [(10735.0 + 40 * n, 490) for n in range(12)],
    27.5: [(17727.5 + 27.5 * n, 1010) for n in range(30)],
}


class Mast(NamedTuple):
    name: str
    lat: float
    lon: float
    ground_m: int


class End(NamedTuple):
    mast: Mast
    sends_mhz: float
    height_m: int
    gain_dbi: float
    power_dbm: int

    @property
    def eirp_dbm(self):
        return self.power_dbm + self.gain_dbi


class Hop(NamedTuple):
    id: str
    a: End
    b: End
    width_mhz: float
    plane: str


def network(seed):
    """A tree anywhere on Earth, with up to three channels on a path, in either half of their band."""
    draw = random.Random(seed)
    lat, lon = draw.randint(-55, 55) * 3600, draw.randint(-170, 170) * 3600
    seconds = [(lat + 200 * n + draw.randint(0, 99), lon + draw.randint(-600, 600)) for n in range(-3, 3)]
    masts = [Mast(f"Łęg {n}", y / 3600, x / 3600, draw.randint(30, 900)) for n, (y, x) in enumerate(seconds)]
    hops = []
    for index, mast in enumerate(masts[1:], 1):
        ends, width_mhz = (draw.choice(masts[:index]), mast), draw.choice(list(_PAIRS_MHZ))
        for low_mhz, spacing_mhz in draw.sample(_PAIRS_MHZ[width_mhz], draw.randint(1, 3)):
            sent_mhz = draw.sample([round(low_mhz, 2), round(low_mhz + spacing_mhz, 2)], 2)
            a, b = (
                End(at, each, draw.randint(10, 90), draw.randint(70, 90) / 2, draw.randint(10, 30))
                for at, each in zip(ends, sent_mhz, strict=True)
            )
            hops.append(Hop(f"L{len(hops)}", a, b, width_mhz, draw.choice("HV")))
    return hops


def _parts(degrees, letters):
    seconds = round(abs(degrees) * 3600)
    return seconds // 3600, seconds // 60 % 60, seconds % 60, letters[degrees < 0]


def _directions(hops):
    """In an order that says nothing of which two belong together."""
    found = [(hop, *ends) for hop in hops for ends in ((hop.a, hop.b), (hop.b, hop.a))]
    return sorted(found, key=lambda each: math.sin(each[1].sends_mhz))


def pathloss(hops):
    for hop in hops:
        row = {"Frequency (MHz)": round(hop.a.sends_mhz, -3), "Polarization": hop.plane}
        for site, end in (("S1", hop.a), ("S2", hop.b)):
            row |= {
                f"Site name {site}": end.mast.name,
                f"Latitude {site}": "{} {:02} {:05.2f} {}".format(*_parts(end.mast.lat, "NS")),
                f"Longitude {site}": "{:03} {:02} {:05.2f} {}".format(*_parts(end.mast.lon, "EW")),
                f"Elevation (m) {site}": end.mast.ground_m,
                f"TR Antenna model {site}": "D12",
                f"TR Antenna height (m) {site}": end.height_m,
                f"TR Antenna gain (dBi) {site}": end.gain_dbi,
                f"TX power (dBm) {site}": end.power_dbm,
                f"#1 Design frequency {site}": end.sends_mhz,
            }
        yield row


def uke(hops):
    for number, (hop, tx, rx) in enumerate(_directions(hops)):
        row = {"L.p.": number, "f [GHz]": round(tx.sends_mhz / 1000, 5), "Szer_kan [MHz]": hop.width_mhz}
        for side, end in (("Tx", tx), ("Rx", rx)):
            row |= {
                f"Dl_geo_{side}": "{0}{3}{1:02}'{2:02}.0''".format(*_parts(end.mast.lon, "EW")),
                f"Sz_geo_{side}": "{0}{3}{1:02}'{2:02}.0''".format(*_parts(end.mast.lat, "NS")),
                f"H_t_{side} [m npm]": end.mast.ground_m,
                f"Miejscowość {side}": "Łęg",
                f"Zysk_ant_{side} [dBi]": end.gain_dbi,
                f"H_ant_{side} [m npt]": end.height_m,
            }
        yield row | {"Polaryzacja": hop.plane, "EIRP [dBm]": tx.eirp_dbm}


def ofcom(hops):
    for hop, tx, rx in _directions(hops):
        for role, end in (("R", rx), ("T", tx)):
            row = {"Licence Number": hop.id, "Station Type": role, "Product Description": "Fixed Links"}
            for axis, degrees, letters in (("LAT", end.mast.lat, "NS"), ("LONG", end.mast.lon, "EW")):
                names = (f"SID_{axis}_{part}" for part in ("DEG", "MIN", "SEC", "_".join(letters)))
                row |= dict(zip(names, _parts(degrees, letters), strict=True))
            yield row | {
                "Frequency": tx.sends_mhz,
                "Frequency Type": "MHz",
                "Channel Width (Hz)": round(hop.width_mhz * 1e6),
                "Height above sea level": end.mast.ground_m,
                "Antenna ERP": tx.eirp_dbm - 30 if role == "T" else "-",
                "Antenna ERP Unit": "dBW",
                "Antenna Gain": end.gain_dbi,
                "Antenna Height": end.height_m,
                "Antenna Elevation": 0.3,
                "Antenna Polarisation": hop.plane,
            }


def afc(hops):
    for hop, tx, rx in _directions(hops):
        row = {"Callsign": "XAA1", "Center Frequency (MHz)": tx.sends_mhz, "Bandwidth (MHz)": hop.width_mhz}
        for side, end in (("Tx", tx), ("Rx", rx)):
            row |= {
                f"{side} Location Number": 1,
                f"{side} Location Name": "TOWER",
                f"{side} Lat Coords": end.mast.lat,
                f"{side} Long Coords": end.mast.lon,
                f"{side} Ground Elevation (m)": end.mast.ground_m,
                f"{side} Ant Diameter (m)": -1,
                f"{side} Height to Center RAAT ULS (m)": end.height_m,
                f"{side} Gain ULS (dBi)": 30,
                f"{side} Gain (dBi)": end.gain_dbi,
            }
        yield row | {"Tx EIRP (dBm)": tx.eirp_dbm, "Tx Polarization": hop.plane}


def opensense(hops):
    for hop, tx, _ in _directions(hops):
        row = {"cml_id": hop.id, "sublink_id": "sublink_1" if tx is hop.a else "sublink_2"}
        for number, end in enumerate((hop.a, hop.b)):
            values = (end.mast.lat, end.mast.lon, end.mast.ground_m, end.mast.ground_m + end.height_m)
            row |= {
                f"site_{number}_{name}": each for name, each in zip(("lat", "lon", "elev", "alt"), values, strict=True)
            }
        yield row | {"frequency": tx.sends_mhz, "polarization": hop.plane}


def pycomlink(hops):
    for hop in hops:
        for number, tx in enumerate((hop.a, hop.b), 1):
            row = {"cml_id": hop.id, "channel_id": f"channel_{number}"}
            for letter, end in (("a", hop.a), ("b", hop.b)):
                row |= {f"site_{letter}_latitude": end.mast.lat, f"site_{letter}_longitude": end.mast.lon}
            yield row | {"frequency": round(tx.sends_mhz * 1e6), "polarization": hop.plane}


def openmrg(hops):
    for number, (hop, tx, rx) in enumerate(_directions(hops)):
        row = {"Sublink": number, "Link": hop.id, "Direction": "AB"[tx is hop.b]}
        for side, end in (("Near", tx), ("Far", rx)):
            row |= {f"{side}Latitude_DecDeg": end.mast.lat, f"{side}Longitude_DecDeg": end.mast.lon}
        yield row | {"Frequency_GHz": round(tx.sends_mhz / 1000, 5), "Polarization": hop.plane}


def table(records):
    records = list(records)
    return [list(records[0]), *(list(record.values()) for record in records)]
