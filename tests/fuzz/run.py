"""Fuzzes one reader with atheris: run.py READER CORPUS_FOLDER [libFuzzer flags]."""

import sys
import warnings
from functools import partial
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["orbitrisk"]):
    from helpers.readers import READERS, read_or_refuse


def main():
    name, corpus = sys.argv[1], Path(sys.argv[2])
    corpus.mkdir(parents=True, exist_ok=True)
    for ending, text in READERS[name].files.items():
        (corpus / f"seed.{ending}").write_text(text)
    warnings.simplefilter("error")
    atheris.Setup([sys.argv[0], *sys.argv[2:]], partial(read_or_refuse, name))
    atheris.Fuzz()


if __name__ == "__main__":
    main()
