"""Made-up results, one for each verdict."""

from verifier.base.results import CheckResult, Counterexample, Diagnostic, Obligation, Truncation

PROVED = CheckResult(
    file="line.cert",
    verdict="proved",
    title="Linear search with turn cost",
    source="Theorem 6",
    theorem="For real d > 0: optimum = 2*d",
    obligations=(
        Obligation(name="primal-rows", statement="row y[1]", status="proved", rules=("zero",)),
        Obligation(
            name="primal-rows", statement="row y[n]", status="proved", rules=("sum", "zero")
        ),
        Obligation(name="tail", statement="no leak", status="proved", rules=("barrier",)),
    ),
    truncations=(
        Truncation(
            closed=True, size=6, parameters={"d": "1"}, status="optimal", optimum="2", claimed="2"
        ),
        Truncation(closed=False, size=None, parameters={}, status="skipped", note="Too large."),
    ),
)
REFUTED = CheckResult(
    file="wrong.cert",
    verdict="refuted",
    theorem="For real d > 0: optimum <= 2*d",
    obligations=(
        Obligation(name="primal-rows", statement="row y[1]", status="false"),
        Obligation(name="primal-value", statement="B = 2*d", status="unchecked"),
    ),
    counterexample=Counterexample(
        obligation="primal-rows",
        subject="row y[1]",
        parameters={"d": "1/3"},
        index="1",
        left="4/3",
        relation="<=",
        right="2/3",
    ),
)
UNKNOWN = CheckResult(
    file="leak.cert",
    verdict="unknown",
    theorem="optimum >= 4",
    obligations=(
        Obligation(name="tail", statement="no leak", status="open", formula="w[j] >= j/2^j"),
    ),
)
INVALID = CheckResult(
    file="bad.cert",
    verdict="invalid",
    error=Diagnostic(
        message="`z` is not declared.",
        mend="Declare it under `given`.",
        file="bad.cert",
        line=12,
        column=9,
        text="\tB = 2 *z",
    ),
)
