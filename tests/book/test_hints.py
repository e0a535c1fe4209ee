"""Each slip that an exercise foresees earns its own hint."""

import importlib

import pytest

from dryingbook import check


@pytest.mark.parametrize("chapter", range(1, 13))
def test_a_foreseen_slip_is_refused_with_its_hint(chapter):
    answers = importlib.import_module(f"dryingbook.exercises.chapter{chapter:02}").ANSWERS
    slips = [
        (number, hint, wrong)
        for number, answer in answers.items()
        for hint, wrong in getattr(answer, "slips", {}).items()
    ]
    assert slips
    for number, hint, wrong in slips:
        reply = check(number, wrong())
        assert not reply
        assert hint in reply.text, number
