"""The tests of fit that a sample allows, or the reason for none."""

from typing import Any

from .._data import Sample
from .._results import SignificanceResult, format_table
from ._messages import with_flags
from ._output import Report

MAX_EXACT_UNITS = 2000  # for exact moments; a simulated p-value holds its level with either kind
MAX_SIMULATED_FAILURES = 2000  # which takes a second or two
MAX_FAILURES = 10**7

_TITLES = {
    "spacings": "spacings",
    "anderson_darling": "Anderson-Darling",
    "cramer_von_mises": "Cramer-von Mises",
}


def check(
    sample: Sample, family: str, fixed: dict[str, float], resamples: int, seed: int
) -> Report:
    """Test a family, by the spacings test and by the distance of the spacings from uniform."""
    if not sample._failure_censored:
        return untested(
            "the tests need a complete, Type-II or progressive sample (see --censoring); "
            "judge the fit from --plot"
        )
    if not _testable(family, fixed):
        return untested(
            f"no test applies to {family}{' with these values fixed' * bool(fixed)}, as the "
            "unknowns must be a scale, or a location and a scale; judge the fit from --plot"
        )
    if sample.m > MAX_FAILURES:
        return untested(f"the sample has over {MAX_FAILURES:,} failures")
    try:
        results = _run(sample, family, fixed, resamples, seed)
    except ValueError as error:
        return untested(with_flags(str(error), {"n_resamples": "--resamples"}))
    tests = [
        {"test": name, "statistic": x.statistic, "pvalue": x.pvalue, "method": x.method}
        for name, x in results.items()
    ]
    rows = [
        (_TITLES[name], x.statistic, f"{x.pvalue:.3g}", x.method) for name, x in results.items()
    ]
    lines = [
        format_table([("goodness of fit", "statistic", "p-value", "method"), *rows]),
        "A small p-value speaks against the family; a large one does not prove it.",
    ]
    if (sample.failures[1:] == sample.failures[:-1]).any():
        lines.append("Some failures are tied: coarse rounding alone can make a p-value small.")
    return Report({"tests": tests, "reason": None}, "\n".join(lines))


def untested(reason: str) -> Report:
    """Return the report that no test applies."""
    return Report({"tests": [], "reason": reason}, f"Goodness of fit is not tested: {reason}.")


def _testable(family: str, fixed: dict[str, float]) -> bool:
    from ..gof._model import as_model

    try:
        as_model(family, fixed)
    except ValueError:
        return False
    return True


def _run(
    sample: Sample, family: str, fixed: dict[str, float], resamples: int, seed: int
) -> dict[str, SignificanceResult]:
    from .. import gof

    moments = "exact" if sample.n <= MAX_EXACT_UNITS else "approximate"
    options: dict[str, Any] = {"fixed": fixed, "moments": moments}
    if sample.m > MAX_SIMULATED_FAILURES:
        return {"spacings": gof.spacings_test(sample, family, method="asymptotic", **options)}
    options |= {"n_resamples": resamples, "rng": seed}
    results = {"spacings": gof.spacings_test(sample, family, **options)}
    try:
        results["anderson_darling"] = gof.edf_test(sample, family, **options)
    except ValueError:  # a tie at either end makes it infinite
        name = "cramer_von_mises"
        results[name] = gof.edf_test(sample, family, statistic=name, **options)
    return results
