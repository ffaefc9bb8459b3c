"""What every layer needs: errors, limits, argument checks, provenance and workers."""
