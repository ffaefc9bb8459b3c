"""Made-up conjunctions, and what plain NumPy and mpmath say of them."""

import csv
from dataclasses import replace

import mpmath as mp
import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import log_ndtr

import orbitrisk
from helpers.data import shared_file

MU_KM3_S2 = 398600.4418
TCA = np.datetime64("2025-03-01T12:00:00.250000")
GAUSS = np.transpose(np.polynomial.legendre.leggauss(40)).tolist()
AXES = ("R", "T", "N", "RDOT", "TDOT", "NDOT")
# Arguments of `crossing` for which Foster's integral fails.
BENT = {
    "angle_deg": 60,
    "above_m": 0,
    "ahead_m": 30_000,
    "sigmas_m": (15, 40_000, 20),
    "hbr_m": 100,
    "faster": 1.3,
}
DRIFTING = {
    "angle_deg": 0.0005,
    "above_m": 20,
    "ahead_m": 150,
    "sigmas_m": (15, 100, 20),
    "hbr_m": 10,
}


def foster_by_mpmath(miss_x, miss_y, sigma_x, sigma_y, radius=1.0):
    """Over the angle of the chord, in pieces fitted to wherever a fine scan finds the weight."""
    mx, my, sx, sy = (abs(float(value)) / radius for value in (miss_x, miss_y, sigma_x, sigma_y))
    if sx > sy:
        mx, my, sx, sy = my, mx, sy, sx
    angles = np.linspace(0, np.pi, int(np.clip(60 / sx, 200, 100_000)))
    rough = -0.5 * ((np.cos(angles) - mx) / sx) ** 2 + log_ndtr((np.sin(angles) - my) / sy)
    weighty = np.flatnonzero(rough > rough.max() - 45)
    low, high = angles[max(weighty[0] - 1, 0)], angles[min(weighty[-1] + 1, len(angles) - 1)]
    pieces = 1 + int(min(np.ptp(rough[weighty]) / 20 + (high - low) / sy / 16, 40))
    width = (high - low) / pieces
    with mp.workdps(25):

        def chord(angle):
            half = mp.sin(angle)
            band = mp.ncdf(half - my, 0, sy) - mp.ncdf(-half - my, 0, sy)
            return half * mp.npdf(mp.cos(angle), mx, sx) * band

        terms = (
            w * chord(mp.mpf(low) + width * (k + (x + 1) / 2))
            for k in range(pieces)
            for x, w in GAUSS
        )
        return float(mp.fsum(terms) * width / 2)


def rtn_rows(state):
    normal = np.cross(state[:3], state[3:])
    rows = np.array([state[:3], np.cross(normal, state[:3]), normal])
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def plane_by_numpy(*objects):
    """The first four arguments of Foster's integral, in extended precision where there is any."""
    state_1, rtn_1, state_2, rtn_2 = (np.asarray(part, np.longdouble) for part in objects)
    total = sum(
        rtn_rows(s).T @ c[:3, :3] @ rtn_rows(s) for s, c in ((state_1, rtn_1), (state_2, rtn_2))
    )
    relative = state_2 - state_1
    plane = rtn_rows(np.concatenate([relative[3:], [0.3, 0.5, 0.8]]))[1:]
    flat = plane @ total @ plane.T
    angle = np.arctan2(2 * flat[0, 1], flat[0, 0] - flat[1, 1]) / 2
    axes = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    return tuple(
        map(float, (*(axes @ plane @ relative[:3]), *np.sqrt(np.diag(axes @ flat @ axes.T))))
    )


def esa_conjunctions():
    """The arguments of `pc_from_states`."""
    table = np.loadtxt(shared_file("cdm/esa_2170_conjunctions.csv"), delimiter=",", skiprows=1)
    order = np.array([[0, 3, 4], [3, 1, 5], [4, 5, 2]])
    return table[:, 2:8], table[:, 8 + order], table[:, 14:20], table[:, 20 + order], table[:, 1]


def nasa_cases():
    """Each message, with its row of NASA's results."""
    with shared_file("cdm/nasa/expected.csv").open() as file:
        rows = list(csv.DictReader(file))
    return [
        (orbitrisk.read_cdm(shared_file(f"cdm/nasa/{row['Conjunction_ID']}.cdm")), row)
        for row in rows
    ]


def state_of(one):
    return np.concatenate([one.position_km, one.velocity_km_s])


def integrated(state, seconds, j2=0.0):
    def rates(_, y):
        r = np.linalg.norm(y[:3])
        flattening = 1.5 * j2 * (6378.137 / r) ** 2 * (np.array([1, 1, 3]) - 5 * (y[2] / r) ** 2)
        return np.concatenate([y[3:], -MU_KM3_S2 / r**3 * y[:3] * (1 + flattening)])

    return solve_ivp(rates, (0, seconds), state, method="DOP853", rtol=1e-13, atol=1e-13).y[:, -1]


def orbit_error(radial_m, in_track_m, cross_track_m, rate=1.078e-3):
    """A covariance in km and s whose in-track error is a lead or lag, as in real ones."""
    root = np.diag(
        [
            radial_m,
            in_track_m,
            cross_track_m,
            rate * radial_m,
            rate * radial_m / 5,
            rate * cross_track_m,
        ]
    )
    root[3, 1], root[4, 0] = -rate * in_track_m, -rate * radial_m
    return root @ root.T / 1e6


def crossing(
    angle_deg=70.0,
    above_m=60.0,
    ahead_m=0.0,
    sigmas_m=(30, 400, 20),
    hbr_m=15.0,
    faster=1.0,
    **fields,
):
    """Two near-circular orbits whose planes cross at an angle."""
    speed = np.sqrt(MU_KM3_S2 / 7000)
    position, along, normal = (
        np.array([4200.0, 0, 5600]),
        np.array([0, 1.0, 0]),
        np.array([-0.8, 0, 0.6]),
    )
    angle = np.radians(angle_deg)
    heading = np.cos(angle) * along + np.sin(angle) * normal
    aside = np.cos(angle / 2) * along + np.sin(angle / 2) * normal
    other = position * (1 + above_m / 7e6) + ahead_m / 1000 * aside
    return orbitrisk.Cdm(
        TCA,
        orbitrisk.CdmObject("101", position, speed * along, orbit_error(10, 80, 10), "ALPHA"),
        orbitrisk.CdmObject(
            "202",
            other,
            faster * speed * heading,
            orbit_error(*sigmas_m, 1.078e-3 / faster),
            "BETA DEB",
        ),
        hbr_m,
        **fields,
    )


def with_secondary(cdm, **changes):
    return replace(cdm, secondary=replace(cdm.secondary, **changes))


def random_pass(random):
    """From a few m/s to head-on, with errors of metres to 100 km, and up to ten sigmas out."""
    sigmas_m = 10 ** random.uniform([0.3, 1.3, 0.3], [2.5, 5, 2.5])
    cdm = crossing(
        10 ** random.uniform(-1.5, 2.25),
        *(10 ** random.uniform(-0.5, 1) * random.normal(size=2) * sigmas_m[:2]),
        sigmas_m,
        10 ** random.uniform(0, 1.8),
        random.choice([1, 1, 1.2]),
    )
    own = orbit_error(*10 ** random.uniform([0.3, 1.3, 0.3], [2, 4, 2]))
    velocity = cdm.secondary.velocity_km_s + random.normal(size=3) * 10 ** random.uniform(-6, -1)
    offset = cdm.secondary.position_km - cdm.primary.position_km
    closing = velocity - cdm.primary.velocity_km_s
    position = cdm.secondary.position_km - closing * (offset @ closing) / (closing @ closing)
    cdm = replace(cdm, primary=replace(cdm.primary, covariance_rtn=own))
    return with_secondary(cdm, position_km=position, velocity_km_s=velocity)


def fields_of(cdm):
    """The header's keywords and each object's, as (value, unit)."""
    header = {
        "CCSDS_CDM_VERS": ("1.0", None),
        "CREATION_DATE": ("2025-02-28T00:00:00", None),
        "TCA": (str(cdm.tca), None),
    }
    objects = []
    for number, one in enumerate((cdm.primary, cdm.secondary), 1):
        texts = {
            "OBJECT": f"OBJECT{number}",
            "OBJECT_DESIGNATOR": one.designator,
            "OBJECT_NAME": one.name,
            "REF_FRAME": "EME2000",
        }
        values = {key: (text, None) for key, text in texts.items()} | {"HBR": (cdm.hbr_m / 2, "m")}
        for key, value in zip(
            ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"), state_of(one), strict=True
        ):
            values[key] = (value, "km/s" if "DOT" in key else "km")
        for i, j in zip(*np.tril_indices(6), strict=True):
            values[f"C{AXES[i]}_{AXES[j]}"] = (
                1e6 * one.covariance_rtn[i, j],
                ("m**2", "m**2/s", "m**2/s**2")[i // 3 + j // 3],
            )
        objects.append(values)
    return [header, *objects]


def as_kvn(sections):
    return "".join(
        f"{key} = {value}{f' [{unit}]' if unit else ''}\n"
        for section in sections
        for key, (value, unit) in section.items()
    )


def as_flat(sections):
    """As Space-Track's JSON and CSV have it."""
    flat = {}
    for prefix, section in zip(("", "SAT1_", "SAT2_"), sections, strict=True):
        for key, (value, unit) in section.items():
            flat |= {prefix + key: str(value)} | ({f"{prefix}{key}_UNIT": unit} if unit else {})
    return flat
