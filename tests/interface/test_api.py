import doctest
import inspect
import sys

import pytest

import seqopt


@pytest.mark.parametrize("name", [name for name in seqopt.__all__ if name != "NO_MOVE"])
def test_public_names_are_documented_and_their_examples_run(name):
    thing = getattr(seqopt, name)
    assert inspect.getdoc(thing)
    scope = vars(sys.modules[thing.__module__])
    runner = doctest.DocTestRunner()
    for example in doctest.DocTestFinder().find(thing, globs=scope):
        assert runner.run(example).failed == 0


def test_the_one_public_constant_is_documented_where_it_is_used():
    assert "NO_MOVE" in inspect.getdoc(seqopt.Recurrence)


def test_the_package_behaves_like_an_ordinary_module():
    assert set(seqopt.__all__) <= set(dir(seqopt))
    assert seqopt.__version__[0].isdigit()
    assert not hasattr(seqopt, "nothing")
