import dataclasses
import json
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import weedpop
from weedpop.resources import example
from weedpop.studies.records import json_pieces, strict


def test_a_record_is_read_only_and_also_a_dictionary():
    study = weedpop.manage(example("cestrum"))
    first = study.populations[0]
    assert first.growth_rate == first["lambda"] == pd.DataFrame(study.populations)["lambda"][0] > 1
    assert pickle.loads(pickle.dumps(first)).growth_rate == first.growth_rate
    assert dataclasses.asdict(study)["populations"][0]["lambda"] == first.growth_rate
    with pytest.raises(AttributeError):
        first.growth_rate = 1


def test_every_json_key_of_a_result_is_declared():
    result = weedpop.analyse(example("annual-weed"))[0]
    assert set(result.to_dict()) <= set(dir(result))
    assert not hasattr(weedpop.analyse(example("square"))[0], "equilibrium")


def test_results_display_without_their_sentences_being_imported_by_hand():
    code = f"import weedpop; print(weedpop.manage({str(example('square'))!r})._repr_html_().count('<p>'))"
    assert int(subprocess.check_output([sys.executable, "-c", code])) >= 1


def test_json_in_pieces_is_the_same_json():
    large = np.random.default_rng(0).random((3, 200, 200))
    large[0], large[1, 2, 3] = np.nan, np.inf
    value = {"a": [{"é": large, "none": large * np.nan, "flat": large.ravel()}, None], "b": (1, "x"), "c": []}
    assert len(pieces := list(json_pieces(value))) > 10
    assert "".join(pieces) == json.dumps(strict(value))
