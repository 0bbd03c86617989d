import doctest
import inspect
import re
from pathlib import Path

import pytest

import ecgtune

PUBLIC = {name: getattr(ecgtune, name) for name in ecgtune.__all__}
FUNCTIONS = [name for name, thing in PUBLIC.items() if inspect.isfunction(thing)]


def sections_of(thing):
    _, *parts = re.split(r"^(\w+)\n-+\n", inspect.getdoc(thing), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_documents_its_parameters_result_and_errors(name):
    sections = sections_of(PUBLIC[name])
    signature = inspect.signature(PUBLIC[name])
    headings = re.findall(r"^\S.*", sections["Parameters"], re.MULTILINE)
    assert sorted(re.findall(r"\w+", " ".join(headings))) == sorted(signature.parameters)
    assert ("Returns" in sections) == (signature.return_annotation is not None)
    assert "Raises" in sections


# The example of `tune` shows `Tuned` too.
@pytest.mark.filterwarnings("ignore:tuning did not help")
@pytest.mark.parametrize("name", [name for name in PUBLIC if name != "Tuned"])
def test_the_example_runs_as_printed(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {}, name, None, None)
    results = doctest.DocTestRunner().run(example)
    assert results.attempted and not results.failed


def test_the_reference_lists_every_public_name():
    page = (Path(__file__).parents[2] / "docs/api.md").read_text("utf-8")
    assert sorted(re.findall(r"^::: ecgtune\.(\w+)", page, re.MULTILINE)) == sorted(PUBLIC)


@pytest.mark.parametrize("number", [-1, 0.5, "1"])
def test_an_example_needs_a_whole_number(number):
    with pytest.raises(ecgtune.EcgtuneError, match="no example"):
        ecgtune.example(number)
