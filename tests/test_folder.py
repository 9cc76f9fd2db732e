import io
import json
import os
import unicodedata
from pathlib import Path

import pytest

from weedpop import InputError
from weedpop.report.folder import MANIFEST, Folder, files_in, scratch


def publish(out, files):
    with scratch() as built:
        for name, text in files.items():
            (built / name).parent.mkdir(exist_ok=True)
            (built / name).write_text(text)
        Folder(out).publish(built)


def contents(out):
    return {name: (out / name).read_text() for name in files_in(out) if name != MANIFEST}


def test_only_our_own_unedited_files_are_replaced_or_removed(tmp_path):
    publish(tmp_path, {"index.html": "1", "a.ipynb": "1", "tables/old.csv": "1", "tables/edited.csv": "1"})
    for name in ("a.ipynb", "tables/edited.csv", "tables/mine.txt"):
        (tmp_path / name).write_text("mine")
    publish(tmp_path, {"index.html": "2", "a.ipynb": "2"})
    theirs = dict.fromkeys(["a-edited-1.ipynb", "tables/edited.csv", "tables/mine.txt"], "mine")
    assert contents(tmp_path) == {"index.html": "2", "a.ipynb": "2", **theirs}
    Folder(tmp_path).remove()
    assert contents(tmp_path) == theirs


def test_a_stranger_in_the_way_is_refused(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(InputError, match="not ours"):
        publish(tmp_path, {"a.txt": "1", "index.html": "1"})
    assert contents(tmp_path) == {"index.html": "mine"}


def test_a_failure_half_way_is_undone(tmp_path, monkeypatch):
    publish(tmp_path, {"a": "1", "b": "1", "c": "1"})
    replace = Path.replace

    def failing(source, target):
        if source.name.startswith("new") and target.name == "b":
            raise OSError("disk full")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(OSError, match="disk full"):
        publish(tmp_path, {"a": "2", "b": "2"})
    assert contents(tmp_path) == dict.fromkeys("abc", "1")
    assert Folder(tmp_path).intact("abc")


def test_a_manifest_cannot_reach_outside_its_folder(tmp_path):
    publish(tmp_path / "out", {"a": "same"})
    (tmp_path / "other").write_text("same")
    manifest = json.loads((tmp_path / "out" / MANIFEST).read_text())
    manifest["files"]["../other"] = manifest["files"]["a"]
    (tmp_path / "out" / MANIFEST).write_text(json.dumps(manifest))
    publish(tmp_path / "out", {"b": "1"})
    assert (tmp_path / "other").exists()


def test_no_file_is_born_in_a_private_folder(tmp_path, monkeypatch):
    """Windows makes a folder of mode 0o700 private. Files inherit that when made, and keep it when moved."""
    private, arrivals, mkdir, replace = set(), {}, os.mkdir, os.replace

    def making(path, mode=0o777, **options):
        mkdir(path, mode, **options)
        if mode == 0o700:
            private.add(Path(path).resolve())

    def moving(source, target):
        arrivals[Path(target).name] = private.isdisjoint(Path(source).resolve().parents)
        replace(source, target)

    monkeypatch.setattr(os, "mkdir", making)
    monkeypatch.setattr(os, "replace", moving)
    publish(tmp_path, {"index.html": "1", "tables/a.csv": "1"})
    assert arrivals == dict.fromkeys(["index.html", "a.csv", MANIFEST], True)
    assert sorted(os.listdir(tmp_path)) == [MANIFEST, "index.html", "tables"]


@pytest.fixture
def lenient_disk(tmp_path, monkeypatch):
    """A folder that keeps each name's spelling but finds it by any, as on macOS."""

    def folded(name):
        return unicodedata.normalize("NFC", name).lower()

    def stored(path):
        if not isinstance(path, str | Path) or tmp_path not in Path(path).parents:
            return path
        parent, name = Path(stored(Path(path).parent)), Path(path).name
        present = os.listdir(parent) if os.access(parent, os.F_OK) else []
        return parent / next((one for one in present if folded(one) == folded(name)), name)

    def lenient(call, paths):
        return lambda *given, **options: call(*map(stored, given[:paths]), *given[paths:], **options)

    for module, name, paths in [(os, "stat", 1), (os, "mkdir", 1), (os, "replace", 2), (io, "open", 1)]:
        monkeypatch.setattr(module, name, lenient(getattr(module, name), paths))
    return tmp_path


SPELLINGS = pytest.mark.parametrize(
    ("first", "second"), [("data/Weed.csv", "data/weed.csv"), ("data/bl\xe9.csv", "data/ble\u0301.csv")]
)


@SPELLINGS
@pytest.mark.parametrize("text", ["same", "changed"])
def test_another_spelling_replaces_our_copy(lenient_disk, first, second, text):
    publish(lenient_disk, {first: "same"})
    publish(lenient_disk, {second: text})
    assert contents(lenient_disk) == {second: text}
    assert Folder(lenient_disk).intact([second])


@SPELLINGS
def test_another_spelling_keeps_an_edited_copy(lenient_disk, first, second):
    publish(lenient_disk, {first: "1"})
    (lenient_disk / first).write_text("mine")
    publish(lenient_disk, {second: "2"})
    assert contents(lenient_disk) == {second: "2", second.replace(".", "-edited-1."): "mine"}


@SPELLINGS
def test_a_strict_disk_keeps_spellings_apart(tmp_path, first, second):
    publish(tmp_path, {first: "1"})
    if (tmp_path / second).exists():
        pytest.skip("this disk takes the two names for one")
    (tmp_path / second).write_text("mine")
    with pytest.raises(InputError, match="not ours"):
        publish(tmp_path, {second: "2"})
    (tmp_path / second).unlink()
    publish(tmp_path, {second: "1"})
    assert contents(tmp_path) == {second: "1"}
