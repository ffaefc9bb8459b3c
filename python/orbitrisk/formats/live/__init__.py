"""Catalogs and ephemerides from public services, by name."""
