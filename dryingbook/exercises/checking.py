"""Checking a reader's answer."""

import importlib
import importlib.util
import re

from dryingbook.errors import InputError
from dryingbook.exercises.answers import Reply


def check(exercise: str, answer: object) -> Reply:
    """Say whether an answer is right, and if not, what may have gone wrong.

    Parameters
    ----------
    exercise
        Its number in quotes, such as "3.1".
    answer
        A number in the unit that the exercise asks for, a SymPy expression in any equivalent
        form, or the name of a choice. `...` stands for no answer yet.
    """
    numbered = re.fullmatch(r"(\d{1,2})\.\d+", str(exercise))
    name = f"dryingbook.exercises.chapter{int(numbered[1]):02}" if numbered else ""
    if not name or not importlib.util.find_spec(name):
        raise InputError(f'There is no exercise {exercise!r}. Give its number, such as "3.1".')
    answers = importlib.import_module(name).ANSWERS
    if str(exercise) not in answers:
        raise InputError(f"There is no exercise {exercise}. That chapter has {', '.join(answers)}.")
    if answer is ... or answer is None:
        return Reply(
            False, f"Exercise {exercise} is waiting: put your answer in place of the dots."
        )
    reply: Reply = answers[str(exercise)].judge(answer)
    return reply
