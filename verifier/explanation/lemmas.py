"""The general facts behind the kernel's rules, with their proofs."""

from __future__ import annotations

from verifier.explanation.document import Lemma, prose


def _lemma(name: str, statement: str, proof: str) -> Lemma:
    return Lemma(name, prose(" ".join(statement.split())), prose(" ".join(proof.split())))


_DUAL = r"""Consider rows $(Ax)_j \ge b_j$ or $(Ax)_j = b_j$, and a cost $c \cdot x$, each with
    finitely many terms. Let $y_j \ge 0$ on the inequalities, and let the sums $y \cdot b$ and
    $(yA)_i$ converge absolutely. Let $(yA)_i \le c_i$ where $x_i \ge 0$ is required, and
    $(yA)_i = c_i$ where $x_i$ is free."""
_BOUND = r"Then $c \cdot x \ge y \cdot b$ for every feasible $x$."
_CHAIN = r"$y \cdot b \le \sum_j y_j (Ax)_j = \sum_i (yA)_i x_i \le c \cdot x$."

FINITE_SUPPORT = _lemma(
    "weak duality",
    f"{_DUAL} Suppose that only finitely many $y_j$ differ from $0$. {_BOUND}",
    f"All sums are finite, so {_CHAIN}",
)
FINITE_COLUMNS = _lemma(
    "weak duality",
    f"{_DUAL} Suppose that there are finitely many variables. {_BOUND}",
    f"Finitely many convergent series may be added term by term, so {_CHAIN}",
)
BARRIER = _lemma(
    "weak duality with a barrier",
    rf"""{_DUAL} Let $R$ be a set of rows outside which only finitely many $y_j$ differ from $0$.
    On $R$, let $y_j \ge 0$, $w_j > 0$ and $y_j/w_j \to 0$; off $R$, put $w_j = 0$. We call $w$
    the barrier. Suppose that each column $i$, with finitely many exceptions, either has no entry in
    $R$, or has $x_i \ge 0$, at most one positive entry in $R$, and an absolutely convergent
    $(wA)_i \ge 0$. {_BOUND}""",
    r"""For $\varepsilon > 0$ put $z_j = \max(0, y_j - \varepsilon w_j)$ on $R$, and $z_j = y_j$
    elsewhere. Only finitely many $z_j$ differ from $0$, so $z \cdot b \le \sum_i (zA)_i x_i$. Let
    the finite set $S$ hold the exceptional columns, those with $c_i \ne 0$, and those that meet a
    row off $R$ with $y_j \ne 0$. A column outside $S$ has $(zA)_i x_i \le 0$. This is clear unless
    it has a positive entry in a row of $R$ with $z_j > 0$. In that case $z = y - \varepsilon w$ at
    that entry, and $z \ge y - \varepsilon w$ at the negative ones, so
    $(zA)_i \le (yA)_i - \varepsilon (wA)_i \le 0$. Hence $z \cdot b \le \sum_{i \in S} (zA)_i x_i$.
    Let $\varepsilon \to 0$. As $|z_j| \le |y_j|$, dominated convergence gives
    $y \cdot b \le \sum_{i \in S} (yA)_i x_i \le c \cdot x$.""",
)
DEFLATION = _lemma(
    "cancelling a root",
    r"""Let $u_j = f_j + \sum_{k=1}^{p} a_k u_{j-k}$ for $j \ge J$. Given $s$, put
    $v_k = \sum_{l=1}^{k} a_l s^{k-l} - s^k$, and suppose that $v_p = 0$. Let
    $g_j = s g_{j-1} + f_j$ for $j \ge J$. If $u_j = g_j + \sum_{k=1}^{p-1} v_k u_{j-k}$ holds at
    $j = J - 1$, then it holds for all $j \ge J - 1$.""",
    r"""Let $e_j$ be its left side less its right. As $v_0 = -1$, $v_p = 0$ and
    $v_k - s v_{k-1} = a_k$, we get $e_j - s e_{j-1} = u_j - f_j - \sum_{k=1}^{p} a_k u_{j-k} = 0$
    for $j \ge J$.""",
)
_WEIGHTS = r"""Let $u_j = f_j + \sum_{k=1}^{p} a_{jk} u_{j-k}$ for $j \ge J$, and let $t > 0$."""
GROWTH = _lemma(
    "growth",
    rf"""{_WEIGHTS} If $\sum_k |a_{{jk}}| t^{{-k}} \le 1$ for these $j$, and $\sum_j |f_j| t^{{-j}}$
    converges, then $u_j = O(t^j)$.""",
    r"""The number $|u_j| t^{-j}$ is at most $|f_j| t^{-j}$ plus the largest of the $p$ such numbers
    before it. So their running maximum grows by at most $\sum_j |f_j| t^{-j}$ in all.""",
)
STRICT_GROWTH = _lemma(
    "strict growth",
    rf"""{_WEIGHTS} If $\sum_k |a_{{jk}}| t^{{-k}} \le \theta < 1$ for these $j$, and
    $f_j t^{{-j}} \to 0$, then $u_j = o(t^j)$.""",
    r"""The number $|u_j| t^{-j}$ is at most $|f_j| t^{-j}$ plus $\theta$ times the largest of the
    $p$ such numbers before it. So these numbers are bounded, and their upper limit $L$ has
    $L \le \theta L$, which gives $L = 0$.""",
)
