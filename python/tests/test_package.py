"""The package as a whole: its stubs, documentation, pickles and build."""

import doctest
import os
import pickle
import sys
from collections.abc import Callable
from xml.etree import ElementTree

import pytest
from support import CHECKOUT, run

import pivotless

RESULTS: dict[str, Callable[[], object]] = {
    "bound": lambda: pivotless.bound("0.3", 30),
    "simulation": lambda: pivotless.simulate("sign", 5, samples=100),
    "classes": lambda: pivotless.classes(4, where="det>=2"),
    "class": lambda: pivotless.classes(4)[0],
    "children": lambda: pivotless.children("10/11"),
    "child": lambda: pivotless.children("10/11")[0],
    "matrix": lambda: pivotless.canonical("10/11"),
    "inspection": lambda: pivotless.inspect("[1/2 1; 3 4]", factors=True),
    "sorted": lambda: pivotless.classes(4, sort="count", reverse=True, limit=3, shard="0/2"),
    "column": lambda: pivotless.classes(4).counts,
    "sample": lambda: pivotless.sample(4, 3),
    "members": lambda: pivotless.members("10/11", transpose=False),
    "member": lambda: pivotless.members("10/11")[0],
    "distribution": lambda: pivotless.distribution(4, "growth"),
    "growth": lambda: pivotless.growth("sign", 4, samples=20),
    "crosscheck": lambda: pivotless.crosscheck(2),
    "figure": lambda: pivotless.plot("ratio", n=4, samples=100),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_results_are_pickled_and_have_a_short_repr(kind: str) -> None:
    result = RESULTS[kind]()
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result
    assert type(copy) is type(result)
    assert len(repr(result)) < 300
    assert "object at" not in repr(result)


@pytest.mark.parametrize(
    "kind", ["classes", "class", "children", "child", "matrix", "inspection", "sample", "members"]
)
def test_a_notebook_draws_matrices(kind: str) -> None:
    drawing = RESULTS[kind]()._repr_html_()  # type: ignore[attr-defined]
    cells = ElementTree.fromstring(f"<div>{drawing}</div>").iter("td")
    assert "1" in [cell.text for cell in cells]


def test_the_stubs_match_the_module() -> None:
    run(sys.executable, "-m", "mypy.stubtest", "pivotless")


def test_every_public_name_has_a_docstring() -> None:
    names = set(pivotless.__all__) - {"__version__"}
    assert [name for name in names if not getattr(pivotless, name).__doc__] == []


def test_the_examples_of_the_docstrings() -> None:
    modules = [module for name, module in sys.modules.items() if name.startswith("pivotless")]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.attempted for result in results) > 10
    assert sum(result.failed for result in results) == 0


def test_the_examples_of_the_manual() -> None:
    page = CHECKOUT / "docs/python.md"
    # A fence would be taken for the last line of an example's output.
    text = page.read_text(encoding="utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert attempted > 20
    assert failed == 0


def test_it_imports_no_other_package() -> None:
    program = "import pivotless, sys; pivotless.inspect([[1.5]]); print(*sys.modules)"
    loaded = run(sys.executable, "-c", program).split()
    assert {"numpy", "sympy", "sage"}.isdisjoint(loaded)


def test_no_build_is_tuned_to_the_cpu_that_makes_it() -> None:
    names = ["pyproject.toml", "Cargo.toml", "Makefile", "python/*.*", ".cargo/*"]
    for file in (file for name in names for file in CHECKOUT.glob(name)):
        assert b"target-cpu" not in file.read_bytes(), file
        assert b"target-feature" not in file.read_bytes(), file


def test_the_code_path_is_chosen_at_run_time(monkeypatch: pytest.MonkeyPatch) -> None:
    fastest = pivotless.count(7)
    monkeypatch.setitem(os.environ, "PIVOTLESS_ISA", "portable")
    assert pivotless.count(7) == fastest
    monkeypatch.setitem(os.environ, "PIVOTLESS_ISA", "abacus")
    with pytest.raises(ValueError, match="abacus"):
        pivotless.count(7)
