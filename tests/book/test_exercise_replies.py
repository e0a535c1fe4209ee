"""What `dryingbook.check` says to right answers, and to each kind of slip."""

import importlib
import math
import re

import numpy as np
import pytest
import sympy as sp

import dryingbook as db
from dryingbook.equations.convection import surface_heat_flow
from dryingbook.equations.symbols import (
    X_0,
    A,
    K_u,
    P,
    Q_dot,
    T,
    T_s,
    X,
    X_f,
    Y,
    epsilon,
    h,
    m_s,
    p_s,
    t,
    w,
)
from dryingbook.exercises.answers import Formula, Number

HALF_LIFE = m_s * sp.log(2) / (K_u * A)  # exercise 3.2
CARROT_HOURS = 0.4 * (4 + 2.94 * math.log(49))  # exercise 3.1
PEAR = 340 / 560  # exercise 1.1, dry basis


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        ("3.1", CARROT_HOURS),
        ("3.1", 6.2),
        (3.1, np.float32(6.18)),
        ("3.1", sp.Rational(8, 5) + sp.Rational(294, 125) * sp.log(7)),
        ("3.2", HALF_LIFE),
        ("3.2", -m_s / A / K_u * sp.log(sp.Rational(1, 2))),
        ("3.2", 0.693 * m_s / (A * K_u)),
        ("3.2", sp.Integral(m_s / (A * K_u * X), (X, 1, 2))),
        ("3.2", sp.Eq(t, HALF_LIFE)),
        ("3.2", sp.Eq(HALF_LIFE, t)),
        ("1.2", P / p_s / (1 + epsilon / Y)),
        ("1.2", Y * P / (0.622 + Y) / p_s),
        ("0.2", (h * A * T - Q_dot) / (h * A)),
        ("0.2", sp.Symbol("T") - sp.Symbol("Q_dot") / (sp.Symbol("h") * sp.Symbol("area"))),
        ("0.2", surface_heat_flow.solved_for(T_s)),
        ("1.4", " Gains "),
    ],
)
def test_a_right_answer_passes_in_any_form(exercise, answer):
    reply = db.check(exercise, answer)
    assert reply
    assert repr(reply).startswith("Correct")


@pytest.mark.parametrize(
    ("exercise", "answer", "hint"),
    [
        ("3.1", -CARROT_HOURS, "sign is wrong"),
        ("3.1", 3600 * CARROT_HOURS, "3600 times too large. Check seconds and hours"),
        ("3.1", CARROT_HOURS / 1000, "1000 times too small"),
        ("3.1", CARROT_HOURS - 1.6, "Add the constant period"),
        ("3.1", 6.35, "a little too high"),
        ("3.1", 2, "2 h is too low"),
        ("1.1", 340 / 900, "That is the wet basis"),
        ("1.1", 100 * 340 / 900, "wet basis.*not per cent"),
        ("1.1", 100 * PEAR, "per cent and fractions"),
        ("3.4", 70, "That is the dry basis"),
        ("3.2", -HALF_LIFE, "sign is wrong"),
        ("0.2", T + Q_dot / (h * A), "One term has the wrong sign"),
        ("3.2", 2 * HALF_LIFE, "constant factor: yours is 2 times"),
        ("3.2", m_s * sp.log(2, 10) / (K_u * A), "0.4343 times.*ln and log"),
        ("1.2", 100 * Y * P / (0.622 + Y) / p_s, "constant factor.*per cent"),
        ("3.2", 1 / HALF_LIFE, r"dimension is wrong: yours is s\^-1, and the answer's is s"),
        ("3.2", sp.log(m_s), "must be a pure number"),
        ("3.2", HALF_LIFE + X, "do not fit"),  # the stray term is under a thousandth of the whole
        ("3.2", HALF_LIFE * X, "form is not. The answer holds K_u, m_s, A"),
        ("3.2", m_s / (K_u * A), "time constant"),
        ("0.2", sp.Symbol("Q") / h, "no symbol Q here.*Q_dot"),
        ("3.2", [HALF_LIFE], r"first formula with \[0\]"),
        ("3.2", 1.13, "Give a formula"),
        ("3.2", sp.ImmutableMatrix([HALF_LIFE]), "Give a formula"),
        ("1.4", "loses", "towards the lower activity"),
        ("1.4", "swells", "one of 'gains', 'loses'"),
        ("3.1", ..., "in place of the dots"),
    ],
)
def test_a_slip_is_named(exercise, answer, hint):
    reply = db.check(exercise, answer)
    assert not reply
    assert re.search(hint, repr(reply))


@pytest.mark.parametrize(
    ("right", "given"),
    [
        (m_s * (X_0 - X_f), m_s * (X_0 / (1 + X_0) - X_f / (1 + X_f))),
        (m_s * (1 + X), m_s * (1 + w)),
    ],
)
def test_a_formula_on_the_wet_basis_is_named(right, given):
    assert "That is the wet basis" in repr(Formula(lambda: right).judge(given))


def test_kelvin_for_celsius_is_named():
    assert "kelvin" in repr(Number(lambda: 28.7, "°C").judge(301.85))


@pytest.mark.parametrize(
    "answer", [math.nan, math.inf, 10**400, True, np.True_, 6.18j, [6.18], X, "6.18", b"6.18"]
)
def test_what_is_no_plain_number_is_sent_back(answer):
    assert repr(db.check("3.1", answer)) == "Not yet. Give one plain number, in h."


@pytest.mark.parametrize("exercise", ["3.1", "3.2", "1.4"])
def test_text_is_never_evaluated(exercise, tmp_path):
    witness = tmp_path / "evaluated"
    assert not db.check(exercise, f"open({str(witness)!r}, 'w').close()")
    assert not witness.exists()


@pytest.mark.parametrize("exercise", ["3.9", "99.1", "three", 3, ""])
def test_an_unknown_exercise_is_refused(exercise):
    with pytest.raises(db.InputError, match="There is no exercise"):
        db.check(exercise, 1)


@pytest.mark.parametrize("chapter", ["01", "02", "03"])
def test_each_foreseen_slip_gets_its_own_hint(chapter):
    answers = importlib.import_module(f"dryingbook.exercises.chapter{chapter}").ANSWERS
    for number, answer in answers.items():
        for hint, wrong in getattr(answer, "slips", {}).items():
            assert repr(db.check(number, wrong())) == f"Not yet. {hint}"


def test_a_factor_may_be_rounded_to_three_digits_and_no_further():
    answer = Formula(lambda: sp.Rational(4, 11) * A)
    assert answer.judge(0.364 * A)
    assert "constant factor" in answer.judge(0.36 * A).text
