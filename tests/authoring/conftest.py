import pytest

from grader import exercise


@pytest.fixture
def make():
    """An exercise from a function that need not write a statement."""

    def make_exercise(function):
        def trial(x):
            x.statement("A body.")
            function(x)

        return exercise(topics=[])(trial)

    return make_exercise
