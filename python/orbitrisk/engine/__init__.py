"""What several analyses need from the core: tracks, encounter Pc, flux and propagation."""
