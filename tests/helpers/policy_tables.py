"""The results that NASA's study of exclusion volumes prints, in its Tables 4 to 7."""

import numpy as np

VEHICLES = ("iss", "sts-low", "sts-medium", "sts-high")

# Maneuvers a year; then the residual risk of each vehicle at 2 h, at 4 h and at 8 h; then the
# ISS's at 24 h and 48 h. The scan's 0.025 for the sphere is a misprint of 0.25.
_ROWS = """
sphere:1       0.83  .28  .25  .30  .36   .33 .30 .47 .56  .43 .52 .79 .83  .76 .88
puck:0.36x2.2  0.83  .21  .21  .21  .23   .22 .23 .27 .33  .25 .31 .66 .73  nan nan
box:1x3x1      1.8   .20  .20  .20  .22   .23 .22 .23 .39  .29 .35 .67 .73  .64 .81
puck:0.43x4    1.8   .17  .17  .18  .18   .19 .19 .19 .20  .21 .22 .45 .53  .40 .67
puck:0.67x4.5  3.2   .15  .15  .15  .15   .16 .16 .16 .17  .18 .18 .34 .41  .34 .57
box:2x5x2      6.9   .15  .14  .15  .15   .16 .16 .17 .17  .19 .20 .44 .52  .41 .64
puck:1x6.5     6.9   .14  .13  .13  .14   .13 .14 .14 .14  .15 .15 .22 .27  .26 .43
box:3x10x3     17    .12  .12  .12  .12   .13 .13 .14 .14  .15 .16 .27 .34  .28 .49
puck:1.6x10    17    .11  .11  .11  .11   .12 .12 .12 .12  .13 .13 .13 .13  .19 .31
box:5x25x5     49    .105 .104 .105 .105  .11 .11 .11 .11  .12 .12 .15 .18  .20 .33
puck:2.3x20    49    .095 .095 .095 .095  .10 .10 .10 .10  .11 .11 .11 .11  .15 .20
puck:5x25      132   .08  .08  .08  .08   .09 .09 .09 .09  .09 .09 .09 .09  .13 .17
puck:5x40      212   .07  .07  .07  .07   .08 .08 .08 .08  .08 .08 .08 .08  .12 .14
"""
_CELLS = np.array([line.split() for line in _ROWS.strip().splitlines()])
_NUMBERS = _CELLS[:, 1:].astype(float)

VOLUMES = _CELLS[:, 0].tolist()
MANEUVERS_PER_YEAR = _NUMBERS[:, 0]
# By hours of lead: a row per volume, and a column per vehicle.
RESIDUAL_RISKS = {
    2: _NUMBERS[:, 1:5],
    4: _NUMBERS[:, 5:9],
    8: _NUMBERS[:, 9:13],
    24: _NUMBERS[:, 13:14],
    48: _NUMBERS[:, 14:],
}
