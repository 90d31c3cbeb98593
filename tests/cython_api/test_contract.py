"""What compiled programs depend on. A line may be added here, but none changed."""

from lifetime import cython_api as api
from tests.cython_api import calls
from tests.precedence.obvious import STATISTICS
from tests.textbook import FAMILIES

SAMPLE = "int, Py_ssize_t, double const *, int64_t const *"
DESIGN = "int, int64_t, Py_ssize_t, int64_t const *"
CODES = {
    0: "SUCCESS BAD_INPUT NO_ESTIMATE NUMERICAL_ERROR UNSUPPORTED TOO_LARGE NO_MEMORY",
    1: "WEIBULL LOGNORMAL LOGLOGISTIC EXTREME_VALUE NORMAL LOGISTIC EXPONENTIAL HALF_NORMAL GAMMA "
    "BIRNBAUM_SAUNDERS BURR12 INVERSE_GAUSSIAN LINDLEY EXPONENTIAL2 WEIBULL3",
    101: "PRECEDENCE MAXIMAL WEIGHTED WEIGHTED_MAXIMAL RANK_SUM_MINIMAL RANK_SUM_MAXIMAL "
    "RANK_SUM_EXPECTED",
}


def test_signatures():
    # A program that was built against other text fails at import.
    assert {
        "fit_mle": f"int ({SAMPLE}, double *, double *, double *)",
        "log_likelihood": f"int ({SAMPLE}, double const *, double *, double *, double *)",
        "em_step": f"int ({SAMPLE}, double const *, double *)",
        "draw_sample": "int (int, Py_ssize_t, int64_t const *, double const *, struct bitgen *, "
        "double *)",
        "precedence_statistic": f"int ({DESIGN}, int64_t const *, double *)",
        "precedence_pvalue": f"int ({DESIGN}, double, double *, double *)",
        "spacings_statistic": "int (Py_ssize_t, double const *, double const *, int, double *)",
    } == calls.SIGNATURES


def test_codes():
    expected = {x: i for first, names in CODES.items() for i, x in enumerate(names.split(), first)}
    assert {name: getattr(api, name) for name in dir(api) if name[0] != "_"} == expected
    assert api.__all__ == sorted(expected)


def test_every_family_and_statistic_has_a_code():
    assert {name.upper() for name in [*FAMILIES, *STATISTICS]} <= set(api.__all__)
