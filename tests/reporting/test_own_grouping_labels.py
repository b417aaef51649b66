"""The labels of a framework that ran with a user's grouping function."""

import json

import pytest
from reporting.made_up import store

from lsdop.reporting.reading.results import load_results


def labels(root, *folders):
    """Each folder is the hash of the user's code, or None, and the framework's changed keys."""
    for number, (code, keys) in enumerate(folders):
        changes = {f"framework.{key}": value for key, value in keys.items()}
        manifest = {"format": 1, "lsdop": "0.2.0", "sources": {"framework": code} if code else {}}
        folder = store(root / str(number), [number + 1], changes=changes)
        (folder / "manifest.json").write_text(json.dumps(manifest))
    return [label.removeprefix("PSO-CTR ") for label in load_results([root]).algorithms]


@pytest.mark.parametrize(("code", "other"), [(None, "rdg3"), ("bbbbbbbb", "theirs.split")])
def test_different_methods_are_told_apart_by_their_names_alone(tmp_path, code, other):
    found = labels(tmp_path, ("aaaaaaaa", {"decomposition": "mine.split"}), (code, {"decomposition": other}))
    assert found == ["(decomposition=mine.split)", f"(decomposition={other})"]


def test_two_versions_of_one_function_are_never_pooled(tmp_path):
    found = labels(tmp_path, *((code * 8, {"decomposition": "mine.split"}) for code in "ab"))
    assert found == ["(source hash=aaaaaaaa)", "(source hash=bbbbbbbb)"]


def test_an_optional_key_that_was_not_set_shows_its_default(tmp_path):
    own = {"decomposition": "mine.split"}
    found = labels(tmp_path, ("aaaaaaaa", own), ("aaaaaaaa", own | {"noise": 0.5}))
    assert found == ["(noise=0)", "(noise=0.5)"]
