"""What users hold: catalogs, ephemerides, messages, sizes and orbits. No file access."""
