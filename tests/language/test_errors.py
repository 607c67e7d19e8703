"""Each fault gets a message, a place and a suggestion. `§` marks where the error must point."""

import pytest

from tests.examples.paths import EXAMPLES
from tests.language.samples import EXTENDED, WHOLE, changed, error_at_mark, error_of

CORE = [
    # Layout
    ("given:", "§hello\ngiven:", "in no section"),
    ("given:", "format: §2\n$$$\ngiven:", "reads format 1"),
    ("given:", "format: 1\n§author: A. N.\ngiven:", "no section `author`"),
    ("given:", "§format:\ngiven:", "exactly one line"),
    ("given:", "expect: §true\ngiven:", "not a verdict"),
    ("given:", "title: a\n§title: b\ngiven:", "appears twice"),
    ("given:", "title: a\n§expct: refuted\ngiven:", "Did you mean `expect:`"),
    ("minimize: B", "§minimze: B", "Did you mean `minimize:`"),
    ("minimize: B", "§minimize B", "lacks its colon"),
    ("subject to:", "§constraints:", "Did you mean `subject to:`"),
    ("claim:", "§clam:", "Did you mean `claim:`"),
    ("claim: optimum = 2*d\nprimal:", "§prmal:", "Did you mean `primal:`"),
    ("claim: optimum = 2*d\nprimal:", "§primal", "lacks its colon"),
    ("y[1]:", "§source:", "cannot label a row"),
    ("y[1]: 2*x[1] + ", "title: 2*x[1] +\n§", "cannot label a row"),
    ("y[1]:", "§source: B >= 0,5\ny[1]:", "cannot label a row"),
    ("y[1]:", "title: a\nsource: Gal 1980\n§y[1]:", "looks like a row"),
    ("d > 0", "d <= 2\n§-1 <= d", "carries on the line above"),
    ("variables:", "variables:\nВ\n§B\n", "another alphabet"),
    ("variables:", "let: §\u3164 = 1/2\nvariables:", "not a name"),
    ("y[1]:", "§dual[1]:", "cannot label a row"),
    ("y[1]:", "y[1]:§\n", "line of its label"),
    ("y[1]: ", "§", "no label"),
    ("minimize: B", "§minimize:", "is empty"),
    ("minimize: B", "minimize: B\nmaximize: §B", "already an objective"),
    ("primal:", "claim: §infeasible\nprimal:", "already a claim"),
    # Expressions
    ("d*(2^i - 1)/2", "d*§(2^i - 1/2", "never closed"),
    ("x[n-1]", "x§[n-1)", "never closed"),
    ("B = 2*d", "B = 2*d§)", "closes nothing"),
    ("1/2^j", "1/2^§", "the statement ends"),
    ("B = 2*d", "B = 2*§[d]", "round brackets"),
    ("B = 2*d", "B = 2 §3", "Write `*`"),
    ("n*d", "n §d", "Write `*`"),
    ("n*d", "§nd", "`n*d`"),
    ("B = 2*d", "B = §sqrt(2)", "only one is `sum`"),
    ("x[n-1]", "§x(n-1)", "`x[...]`"),
    ("x[n-1]", "x[n§, 1]", "one subscript"),
    ("for i in 1..n)", "for i §= 1..n)", "sum(x[i] for i in 1..n)"),
    ("1..n", "1..§inf", "two finite ends"),
    ("1/2^j", "1/2^j §if j >= 1", "`for i >= 1`"),
    ("B = 2*d", "B = 2*d§;", "line of its own"),
    # Ambiguous and foreign spellings
    ("B = 2*d", "B = 1/2§d", "`1/(2*d)` or `(1/2)*d`"),
    ("B = 2*d", "B = 1/-2 §(d + 1)", "ambiguous after `/`"),
    ("B = 2*d", "B = d^2§m", "ambiguous after `^`"),
    ("B = 2*d", "B = d^(2)§m", "ambiguous after `^`"),
    ("B = 2*d", "B = §0,5*d", "`0.5`"),
    ("d > 0", "d > §0,5", "`0.5`"),
    ("let:", "let: e = 1\n f = §2e-1\n", "`2*10^(-1)`"),
    ("1/2^j", "sum(§2e+1 for e in 1..j)", "ambiguous"),
    ("2*x[1]", "2*§x_1", "`x[1]`"),
    ("2*x[1]", "2*§x1", "`x[1]`"),
    ("2*x[1]", "2*x§₁", "`x[i]`"),
    ("x[n-1]", "x_§{n-1}", "`x[i]`"),
    ("x[i] >= 0", "§x_i >= 0", "`x[i]`"),
    ("x[i] = ", "§x_i = ", "`x[i]`"),
    ("y[n]:", "§y_n:", "`y[n]`"),
    ("B = 2*d", "B = §\\frac{d}{2}", "`(a)/(b)`"),
    ("B = 2*d", "B = §\\rho", "`rho`"),
    ("B = 2*d", "B = d§²", "`m^2`"),
    ("B = 2*d", "B = §½*d", "`1/2`"),
    ("+ d <= B", "+ d §=< B", "`<=`"),
    ("1..n", "1§...n", "`1..n`"),
    ("B = 2*d", "B = 2*§\u202ed", "U+202E"),
    ("B = 2*d", "B = §٢*d", "not part of the language"),
    # Names
    ("n*d", "n*§D", "Did you mean `d`"),
    ("m >= 2", "m >= §d", "`d` is not declared"),
    ("m/(m - 1)", "§q + 1", "`q` is not declared"),
    ("let: q", "let: §d", "already a parameter, from line 3"),
    ("y[1]:", "§B:", "already a variable"),
    ("sum(x[i] for i in", "§sum(x[m] for m in", "already a parameter"),
    ("sum(x[i] for i in", "§sum(x[n] for n in", "already an index"),
    ("1..n", "1..§i", "`i` is not declared"),
    ("n*d", "n*§d[1]", "takes no subscript"),
    ("2*x[1]", "2*§x", "is a sequence"),
    ("n*d", "§y[1]", "belongs in the dual"),
    ("optimum = 2*d", "optimum = §B", "is a variable, which cannot stand here"),
    ("claim:", "let: c = §B\nclaim:", "cannot stand here"),
    ("1/2^j", "§x[j]", "cannot stand here"),
    ("B = 2*d", "§d = 2", "a parameter, not a variable"),
    ("y[j] =", "§x[j] =", "a variable, not a multiplier"),
    # Declarations
    ("m integer,", "m§,", "`integer` or `real`"),
    ("x[i] >= 0", "x[i] §>= 1", "free or `>= 0`"),
    ("x[i] >= 0", "x[i] §<= 0", "free or `>= 0`"),
    ("x[i] >= 0  for i >= 1", "§x[i] >= 0", "`x[i] for i >= 1`"),
    ("x[i] >= 0", "§x[i+1] >= 0", "bare index"),
    ("claim:", "fix: §q = 2\nclaim:", "cannot be fixed"),
    ("claim:", "fix: d = §m\nclaim:", "must be a constant"),
    ("claim:", "fix: d = §1/0\nclaim:", "must be a constant"),
    ("claim:", "fix: m = §2.5\nclaim:", "outside its domain"),
    ("optimum = 2*d", "optimum §< 2*d", "`optimum <= E`"),
    # Rows, ranges and subscripts
    ("+ d <= B", "+ d §< B", "cannot use `<`"),
    ("+ d <= B", "+ d <= B §<= 3", "only one relation"),
    ("+ d <= B", "+ d§", "a comparison"),
    ("y[1]:", "z: B >= 0\n §z:", "already has the label"),
    ("y[1]:", "y: B >= 0\n §y[1]:", "already has the label"),
    ("y[n]:", "§y[n-n]:", "changes with `n`"),
    ("for n >= 2", "for m §>= 2", "`m` is already declared"),
    ("for n >= 2", "for 2 <= n <= §N", "only one can be the index"),
    ("for n >= 2", "for n §= 2", "cannot use `=`"),
    ("for n >= 2", "for n >= §d", "real parameter `d`"),
    ("for n >= 2", "for n <= §2^m", "must be linear"),
    ("for n >= 2", "for n + 1 >= §n", "cancels"),
    ("x[n-1]", "x[§n*m]", "must be linear"),
    ("x[n-1]", "x[§q]", "must be linear"),
    ("x[n-1]", "x[§B]", "must be linear"),
    ("x[n-1]", "x[§n/0]", "must be linear"),
    ("x[n-1]", "x[§0^(-1)]", "must be linear"),
    ("x[n-1]", "x[§sum(1 for k in 1..2)]", "must be linear"),
    ("x[n-1]", "x[§n/2]", "has a fraction"),
    ("x[n-1]", "x[§n + 0*d]", "real parameter"),
    ("1..n", "1..§n/2", "end of a sum must be an integer"),
    ("2^i", "2^§d", "real parameter `d`"),
    ("primal:\n    B = 2*d", "let: c = d/d\nprimal: B = 2^§c", "real parameter `d`"),
    ("2^i", "4^(§1/2)", "no roots"),
    # Linearity and evidence
    ("8*x[n-1]", "§(B + 1)*x[n-1]", "not linear: it is a product of `B` and `x`"),
    ("8*x[n-1]", "§B*sum(x[k] for k in 1..n)", "not linear"),
    ("8*x[n-1]", "8§/x[n-1]", "in a divisor"),
    ("8*x[n-1]", "§x[n-1]^1", "in a power"),
    ("minimize: B", "minimize: §2^B", "in a power"),
    ("1/2^j", "§y[j-1]*y[j-2]", "not linear"),
    ("x[i] = ", "x[§i+1] = ", "`for i >= 1`"),
    ("B = 2*d", "B = §B/2 + d", "in terms of itself"),
    ("B = 2*d", "B = x[1]\n x[1] = §B", "in terms of itself, through `B`"),
    ("B = 2*d", "B = 1\n §B = 2", "overlap"),
]
EXTENSIONS = [
    ("K integer", "§K real", "are integers"),
    ("m <= K", "m §>= K", "only lower bounds"),
    ("m <= K", "K §>= 2*K", "only lower bounds"),
    ("m <= K", "K §!= 1", "only lower bounds"),
    ("optimum >= K*d", "optimum >= §W", "the size, `K`"),
    ("optimum >= K*d", "optimum §= K", "`>=` or `<=`"),
    ("optimum >= K*d", "optimum >= K\n §V integer", "already has its bound"),
    ("family:", "family:\n §optimum >= 1", "no parameter"),
    ("family:", "§family:\n V integer\nfamily:", "no bound"),
    ("minimize:", "family: §V integer\nminimize:", "before the program"),
    ("dual:", "primal: B = §K\ndual:", "family parameter, which cannot stand here"),
    ("dual:", "let: c = §K\ndual:", "family parameter, which cannot stand here"),
    ("dual:", "fix: §K = 1\ndual:", "cannot be fixed"),
    ("root q", "root §K", "cannot stand here"),
    ("root q", "§induction q", "`barrier`"),
    ("barrier y[j]", "barrier §y[j+1]", "bare index"),
    ("barrier y[j]", "barrier §x[j]", "not a multiplier"),
    ("lemma q > 1", "lemma §y[1] > 0", "cannot stand here"),
]


@pytest.mark.parametrize(
    ("marked", "words"),
    [pytest.param(changed(old, new), words, id=new) for old, new, words in CORE]
    + [pytest.param(changed(old, new, EXTENDED), words, id=new) for old, new, words in EXTENSIONS],
)
def test_the_fault_is_named_and_placed(marked, words):
    error = error_at_mark(marked)
    assert words in f"{error.message} {error.mend}"


@pytest.mark.parametrize("claim", ["unbounded", "optimum <= 1"])
def test_a_family_must_face_its_claim(claim):
    assert "`optimum <= E`" in error_of(changed("infeasible", claim, EXTENDED)).mend


@pytest.mark.parametrize(
    ("text", "words"),
    [("", "empty"), ("# nothing\n", "empty"), (WHOLE.partition("minimize")[0], "no objective")],
)
def test_a_file_needs_a_program(text, words):
    assert words in error_of(text).message


def test_the_example_that_is_not_linear():
    error = error_of((EXAMPLES["not-linear"]).read_text())
    assert (error.place.line, error.place.column) == (8, 11)
    assert "not linear" in error.message
