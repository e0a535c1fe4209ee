"""Each slip that an exercise foresees earns its own hint."""

import pytest

from dryingbook import check
from dryingbook.exercises import chapter04, chapter05, chapter06

ANSWERS = chapter04.ANSWERS | chapter05.ANSWERS | chapter06.ANSWERS


@pytest.mark.parametrize("number", [number for number, answer in ANSWERS.items() if answer.slips])
def test_a_foreseen_slip_is_refused_with_its_hint(number):
    for hint, wrong in ANSWERS[number].slips.items():
        reply = check(number, wrong())
        assert not reply
        assert hint in reply.text
