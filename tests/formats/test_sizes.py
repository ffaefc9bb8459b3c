import numpy as np
import pytest

from helpers.data import shared_file
from orbitrisk import InputError, OrbitriskWarning, read_sizes

SATCAT = (
    "OBJECT_NAME,OBJECT_ID,NORAD_CAT_ID,OBJECT_TYPE,RCS\nA,2020-001A,1,PAY,12.566370614\nB "
    "DEB,2020-001B,2,,0.01\nC,2020-001C,3,R/B,N/A\n"
)
RADII = "ObjectID,HBR,HBRSigma\n2,0.3,0\n3,,0\n"


@pytest.mark.parametrize(
    "content",
    [
        SATCAT,
        "Sizes\n\n" + SATCAT.replace(",", ";").replace(".", ","),
        SATCAT.replace("RCS", "rcs (m2)").encode("utf-16"),
    ],
)
def test_a_stated_radius_wins_over_a_radar_cross_section(content, save):
    known = read_sizes(save(RADII), save(content)).of([1, 2, 3, 4])
    np.testing.assert_allclose(known.radius_m, [2, 0.3, np.nan, np.nan])
    assert known.object_class.tolist() == ["payload", "debris", "rocket body", ""]
    assert known.name.tolist() == ["A", "B DEB", "C", ""]


def test_space_tracks_categories(save):
    text = '[{"NORAD_CAT_ID": "7", "RCS": "0", "RCS_SIZE": "MEDIUM"}]'
    assert read_sizes(save(text)).of(7).rcs_m2 == [1]


@pytest.mark.parametrize("row", ["4,big,0", "4,-1,0", "x,1,0", "4"])
def test_a_faulty_row_is_reported(row, save):
    with pytest.warns(OrbitriskWarning, match="line 4"):
        assert len(read_sizes(save(RADII + row))) == 2
    with pytest.raises(InputError, match="line 4"):
        read_sizes(save(RADII + row), strict=True)


@pytest.mark.parametrize(
    "content", ["NORAD_CAT_ID,NAME\n1,A\n", '[{"NORAD_CAT_ID": 1, "NAME": "A"}]']
)
def test_a_table_without_sizes_is_refused(content, save):
    with pytest.raises(InputError, match="HBR"):
        read_sizes(save(content))


@pytest.mark.slow
def test_real_tables():
    files = ("names_rcs_2025-01.csv", "nasa_hbr_2025-04-01.csv", "celestrak_satcat_subset.csv")
    sizes = read_sizes([shared_file(f"catalogs/{file}") for file in files], strict=True)
    known = sizes.of([25544, 5, 7752, 12])
    np.testing.assert_allclose(known.radius_m[:2], [66.1, np.sqrt(0.122 / np.pi)])
    assert known.object_class[2:].tolist() == ["payload", "rocket body"]
