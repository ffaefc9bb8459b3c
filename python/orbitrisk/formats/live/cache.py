"""The last good copy of each product, and a note of the last refusal."""

import hashlib
import json
import os
import time
from pathlib import Path

from orbitrisk.formats import atomic
from orbitrisk.formats.live.services import Product


class Cache:
    def __init__(self, product: Product) -> None:
        import platformdirs

        folder = Path(
            os.environ.get("ORBITRISK_CACHE") or platformdirs.user_cache_path("orbitrisk")
        )
        server = hashlib.sha256(product.base_url.encode()).hexdigest()[:8]
        self.path = folder / f"{product.name.replace(':', '-')}-{server}.txt"
        self.refusal_path = self.path.with_suffix(".refused")

    def fetched_unix_s(self) -> float | None:
        return self.path.stat().st_mtime if self.path.is_file() else None

    def store(self, data: bytes) -> None:
        with atomic.replacing(self.path) as file:
            file.write(data)
        self.refusal_path.unlink(missing_ok=True)

    def note_refusal(self, reason: str, pause_s: float) -> None:
        with atomic.replacing(self.refusal_path) as file:
            file.write(json.dumps({"reason": reason, "until": time.time() + pause_s}).encode())

    def standing_refusal(self) -> tuple[str, float] | None:
        """Its reason, and the seconds for which it still holds."""
        try:
            note = json.loads(self.refusal_path.read_bytes())
            reason, left_s = str(note["reason"]), float(note["until"]) - time.time()
        except (OSError, ValueError, KeyError, TypeError):
            return None
        return (reason, left_s) if left_s > 0 else None
