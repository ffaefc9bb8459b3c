import numpy as np
import pytest

from orbitrisk import InputError, read_launch_states

HEADER = "t_s,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s"
ROW = "1800,6900,0,0.5,0,9,4"


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}\n{ROW}\n",
        f"# Stage 2, ITRF (from J2000)\r\n{HEADER.upper()}\r\n\r\n{ROW}",
        f"{HEADER}\n{ROW}".replace(",", ";").replace(".", ","),
        "case,t [s],x [km],y [km],z [km],vx (km/s),vy (km/s),vz (km/s)\n1," + ROW,
    ],
)
def test_tables_as_people_save_them(save, text):
    states = read_launch_states(save(text))
    assert (states.times_s.tolist(), states.states.tolist()) == ([1800], [[6900, 0, 0.5, 0, 9, 4]])
    assert np.isnan(states.masses_kg[0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER, "no states"),
        (f"{HEADER}\n{ROW}\n1800,6900,0", "line 3.*3 fields"),
        (f"{HEADER}\n{ROW}\n1800,6900,0,nan,0,9,4", "line 3.*z_km"),
        (f"{HEADER}\n1800,6900000,0,0,0,9000,4000", "line 2.*metres"),
        (f"{HEADER}\n1800,6900,0,0,0,9000,4000", "metres per second"),
        (f"{HEADER.replace('km', 'm')}\n{ROW}", "in metres"),
        (f"# frame: EME2000\n{HEADER}\n{ROW}", "inertial frame EME2000"),
        (f"{HEADER},mass_kg\n{ROW},0", "mass_kg"),
        (f"{HEADER}\n-{ROW}", "after liftoff"),
        ("x,y,z\n1,2,3", "needs a header"),
    ],
)
def test_a_fault_is_refused_and_named(save, text, cause):
    with pytest.raises(InputError, match=cause):
        read_launch_states(save(text))
