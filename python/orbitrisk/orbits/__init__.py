"""Where objects are, and how large: catalogs, ephemerides and sizes."""
