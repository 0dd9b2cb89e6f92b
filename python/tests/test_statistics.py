"""Columns, orders and distributions of classes, and the members of a class."""

import itertools
import json
import math
from fractions import Fraction
from typing import Any

import numpy as np
import pytest
from support import COMMAND, command_json, run

import pivotless

COLUMNS = {
    "names": "name",
    "matrices": "matrix",
    "witnesses": "witness",
    "ones": "ones",
    "determinants": "determinant",
    "automorphisms": "automorphisms",
    "permanents": "permanent",
}


def spelled(matrix: Any) -> str:
    return "/".join("".join(map(str, row)) for row in matrix)


def command_lines(*arguments: str) -> list[Any]:
    return list(map(json.loads, run(COMMAND, *arguments, "--format", "jsonl").splitlines()))


@pytest.mark.parametrize("kind", ["classes", "sorted", "children"])
def test_columns_hold_the_fields_of_the_items(kind: str) -> None:
    found: Any
    if kind == "children":
        found = pivotless.children("011/110/101")
        own = {"bordered": "bordered", "multiplicities": "multiplicity"}
    else:
        # The longer list is filled in several batches.
        found = (
            pivotless.classes(6, sort="share", limit=2500)
            if kind == "sorted"
            else pivotless.classes(4)
        )
        own = {"counts": "count", "members": "members"}
    items = list(found)
    for name, field in (COLUMNS | own).items():
        expected = [getattr(item, field) for item in items]
        assert getattr(found, name) == expected
        assert np.array_equal(np.asarray(getattr(found, name)), np.array(expected))
    for field, column in found.columns().items():
        assert column[-1] == getattr(items[-1], field)


def test_an_array_cannot_change_its_column_and_may_be_empty() -> None:
    counts = pivotless.classes(3).counts
    assert not np.asarray(counts).flags.writeable
    np.array(counts)[:] = 0
    assert sum(counts) == 68
    assert np.asarray(counts, dtype=float).dtype == float
    assert np.asarray(pivotless.classes(3, where="det=9").matrices).shape == (0, 3, 3)


def test_permanents_members_and_shares_by_brute_force() -> None:
    orders = list(itertools.permutations(range(4)))
    for found in pivotless.classes(4):
        a = found.matrix
        assert found.permanent == sum(math.prod(a[i][j] for i, j in enumerate(o)) for o in orders)
        orbit = {tuple(tuple(a[i][j] for j in c) for i in r) for r in orders for c in orders}
        orbit |= {tuple(zip(*member, strict=True)) for member in orbit}
        members = {member.matrix for member in pivotless.members(found)}
        assert members <= orbit
        assert found.share == Fraction(len(members), len(orbit))


def test_order_and_witnesses_are_those_of_the_command() -> None:
    theirs = command_lines("classes", "5", "--sort", "share", "--reverse", "--limit", "9")
    ours = pivotless.classes(5, sort="share", reverse=True, limit=9)
    assert [(c.name, c.share) for c in ours] == [(c["name"], Fraction(c["share"])) for c in theirs]
    witnesses = [spelled(child.witness) for child in pivotless.children("011/110/101")]
    assert witnesses == [child["witness"] for child in command_lines("children", "011/110/101")]


def test_the_shards_make_up_the_list() -> None:
    parts = [pivotless.classes(5, shard=f"{index}/3").names for index in range(3)]
    assert sorted(itertools.chain(*parts)) == sorted(pivotless.classes(5).names)


@pytest.mark.parametrize("transpose", [True, False])
@pytest.mark.parametrize("by", ["ones", "det", "automorphisms", "permanent", "growth"])
def test_distributions_are_those_of_the_command(by: Any, transpose: bool) -> None:
    flags = [] if transpose else ["--no-transpose"]
    theirs = command_json("classes", "5", "--by", by, "--ones", "9..15", *flags)["distribution"]
    ours = pivotless.distribution(5, by, where="ones=9..15", transpose=transpose)
    assert not ours.stored
    assert [[*map(str, row[:4]), spelled(row.example)] for row in ours.rows] == [
        [str(row[name]) for name in (by, "classes", "matrices", "members", "example")]
        for row in theirs
    ]


def test_size_8_is_marked_as_stored_or_refused() -> None:
    assert pivotless.distribution(8, "det").stored
    assert "stored" in repr(pivotless.distribution(8))
    with pytest.raises(ValueError, match="stored"):
        pivotless.distribution(8, "permanent")
    with pytest.raises(ValueError, match="one at a time"):
        pivotless.distribution(8, "det", where="ones=20")
    with pytest.raises(ValueError, match="not 8"):
        pivotless.distribution(8, "growth")


def test_the_stored_table_by_growth_is_the_computed_one() -> None:
    rows = pivotless.distribution(5, "growth").rows
    assert pivotless.table(5, by="growth") == {row.value: row.matrices for row in rows}
    with pytest.raises(ValueError, match="no growth factor"):
        pivotless.table(5, by="growth", invertible=True)  # type: ignore[call-overload]


def test_members_have_the_growth_that_inspect_finds() -> None:
    found = pivotless.classes(5, where="det=5")[0]
    members = pivotless.members(found.name)
    everything = list(members)
    assert len(everything) == found.count
    assert members[900:3:-97] == everything[900:3:-97]
    assert all(pivotless.inspect(member).growth == member.growth for member in members[::37])
    assert len(pivotless.members("11/11")) == 0


def test_a_class_a_child_and_their_names_stand_for_a_matrix() -> None:
    for found in (pivotless.classes(4)[-1], pivotless.children("110/011/101")[-1]):
        for given in (found, found.name):
            assert pivotless.canonical(given) == found.matrix
            assert pivotless.inspect(given) == pivotless.inspect(found.matrix)
            assert pivotless.children(given) == pivotless.children(found.matrix)


def test_unknown_keys_are_refused_with_the_known_ones() -> None:
    with pytest.raises(ValueError, match="permanent"):
        pivotless.classes(3, sort="size")  # type: ignore[arg-type]
    with pytest.raises(ValueError, match="permanent"):
        pivotless.distribution(3, "size")  # type: ignore[arg-type]
