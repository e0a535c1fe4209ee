"""The generated Newton step, against SymPy's own derivative and NumPy's own elimination."""

import numpy as np
import pytest
import sympy as sp

from dryingbook.symbolic import compile_function
from dryingbook.symbolic.program import Program


@pytest.mark.parametrize("backend", ["math", "numpy"])
@pytest.mark.parametrize("point", [(0.7, 0.4), (0.3, 1.6)])
def test_a_chain_is_differentiated_and_solved(monkeypatch, backend, point):
    monkeypatch.setattr("dryingbook.symbolic.numeric._LONG", 0)  # so that names are recycled
    x, y, a, b, c, e = sp.symbols("x y a b c e", real=True)
    chain = Program(
        [
            (a, x + y**2),
            (b, a ** sp.Rational(15, 2) / 9 - a**3 + sp.sqrt(a)),
            (c, sp.exp(-b / a**6) / (1 + a)),
            (e, sp.Max(x, y) * c - x / a),
        ]
    )
    outputs = [e + 3 * x, c * y - b]
    program, jacobian = chain.in_small_steps().with_jacobian(outputs, [x, y])
    step = program.solve(jacobian, outputs)
    found = compile_function([x, y], step, backend, program.with_shared_powers())(*point)

    whole, at = sp.Matrix(outputs).subs(chain[::-1]), dict(zip((x, y), point, strict=True))
    matrix, right = (np.array(each.subs(at), float) for each in (whole.jacobian([x, y]), whole))
    assert found == pytest.approx(np.linalg.solve(matrix, right[:, 0]), rel=1e-10)
