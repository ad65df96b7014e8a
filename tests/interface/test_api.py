import doctest
import inspect
import sys

import pytest

import seqopt


@pytest.mark.parametrize("name", seqopt.__all__)
def test_public_names_are_documented_and_their_examples_run(name):
    thing = getattr(seqopt, name)
    assert inspect.getdoc(thing)
    scope = vars(sys.modules[thing.__module__])
    runner = doctest.DocTestRunner()
    for example in doctest.DocTestFinder().find(thing, globs=scope):
        assert runner.run(example).failed == 0


def test_the_package_behaves_like_an_ordinary_module():
    assert set(seqopt.__all__) <= set(dir(seqopt))
    assert seqopt.__version__[0].isdigit()
    assert not hasattr(seqopt, "nothing")
