"""Slow outside results, computed once for all the SIMD levels of one run of the tests."""

import functools
import hashlib
import os
import pickle
from pathlib import Path

FOLDER_SETTING = "ORBITRISK_TEST_REFERENCES"


def once_per_run(reference):
    """Only for a function whose result owes nothing to the core."""

    @functools.wraps(reference)
    def remembered(*arguments):
        key = hashlib.sha256(repr((reference.__name__, arguments)).encode()).hexdigest()
        path = Path(os.environ[FOLDER_SETTING], key)
        if not path.exists():
            draft = path.with_suffix(f".{os.getpid()}")
            draft.write_bytes(pickle.dumps(reference(*arguments)))
            draft.replace(path)
        return pickle.loads(path.read_bytes())

    return remembered
