"""
Write a saved file for each model that has none in the current format.

Run ``python -m tests.conformance.make_saved_files``. A file is never rewritten:
the files are the proof that old results still load.
"""

import json
from pathlib import Path

import numpy as np

from fraccoint_sm._base.saving import FORMAT_VERSION
from tests.conformance.cases import CASES, clean_frame, fingerprint

SAVED = Path(__file__).parent / "saved"


def main():
    folder = SAVED / f"format{FORMAT_VERSION}"
    folder.mkdir(parents=True, exist_ok=True)
    for case in CASES:
        path = folder / f"{case.name}.pickle"
        if path.exists():
            continue
        results = case.fit_formula(clean_frame(), ("a", "b", "np.abs(c)"))
        results.save(path)
        numbers = {
            "names": list(results.params.index),
            "fingerprint": fingerprint(results).tolist(),
            "conf_int": np.ravel(results.conf_int()).tolist(),
        }
        path.with_suffix(".json").write_text(json.dumps(numbers) + "\n")


if __name__ == "__main__":
    main()
