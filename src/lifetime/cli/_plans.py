"""``lifetime design sampling-plan`` and ``demonstration-plan``."""

import argparse

from .._results import format_table
from . import _arguments, _schemes
from ._output import Report, percent

_SAMPLING_FLAGS = {
    **{x: f"--{x}" for x in ("family", "acceptable", "rejectable", "method")},
    "producer_risk": "--producer-risk",
    "consumer_risk": "--consumer-risk",
    "n_simulations": "--simulations",
}
_DEMONSTRATION_FLAGS = {
    "n": "--units",
    "test_time": "--test-time",
    "allowed_failures": "--allowed-failures",
    "shape": "--shape",
}


def configure(commands: _arguments.Commands) -> None:
    """Declare both commands."""
    _configure_sampling(commands)
    _configure_demonstration(commands)


def _configure_sampling(commands: _arguments.Commands) -> None:
    parser = _arguments.add_command(
        commands,
        "sampling-plan",
        _sample,
        _SAMPLING_FLAGS,
        summary="the fewest units that tell good lots from bad ones",
        usage="--acceptable P --rejectable P",
        description="Find the smallest life test that accepts good lots and rejects bad ones. A "
        "unit is defective if its life is below a limit; the plan is the same for any limit.",
        examples=[
            "design sampling-plan --acceptable 1% --rejectable 10%",
            "design sampling-plan --acceptable 1% --rejectable 10% --withdraw last=50%",
        ],
    )
    add, fraction = parser.add_argument, _arguments.fraction
    for flag, lot in ("--acceptable", "good"), ("--rejectable", "bad"):
        text = f"the fraction defective in a {lot} lot"
        add(flag, type=fraction, required=True, metavar="P", help=text)
    for flag, default, event in (
        ("--producer-risk", 0.05, "rejecting a good lot"),
        ("--consumer-risk", 0.10, "accepting a bad lot"),
    ):
        text = f"the greatest chance of {event} (default: %(default)s)"
        add(flag, type=fraction, default=default, metavar="P", help=text)
    add(
        "--withdraw",
        type=_arguments.listed(_share),
        action="extend",
        metavar="FAILURE=SHARE",
        help="the share of the units to withdraw at a failure, such as 1=20%%,last=30%%",
    )
    add(
        "--family",
        default="weibull",
        metavar="NAME",
        help="weibull (the default), lognormal, loglogistic, extreme_value, normal or logistic",
    )
    add(
        "--method",
        default="monte_carlo",
        choices=["monte_carlo", "asymptotic"],
        help="asymptotic is quicker, but often misses the consumer's risk (default: %(default)s)",
    )
    add(
        "--simulations",
        type=_arguments.count,
        default=100_000,
        metavar="N",
        help="the simulated tests at each size tried (default: %(default)s)",
    )
    _arguments.add_seed(parser)


def _share(text: str) -> tuple[int, float]:
    failure, share = _arguments.pair(text, _arguments.fraction)
    return -1 if failure == "last" else _arguments.count(failure), share


def _sample(arguments: argparse.Namespace) -> Report:
    from ..design import sampling_plan
    from ..design._plan import standard_law

    lots = {"acceptable": arguments.acceptable, "rejectable": arguments.rejectable}
    risks = {"producer_risk": arguments.producer_risk, "consumer_risk": arguments.consumer_risk}
    plan = sampling_plan(
        arguments.family,
        **lots,
        **risks,
        removals=_arguments.as_dict(arguments.withdraw, "--withdraw"),
        method=arguments.method,
        n_simulations=arguments.simulations,
        rng=arguments.seed,
    )
    # Fresh draws, and always by simulation, so that the figures check the plan.
    chances = plan.oc(
        list(lots.values()), n_simulations=arguments.simulations, rng=arguments.seed + 1
    ).tolist()
    data = {
        "family": arguments.family,
        **lots,
        **risks,
        "method": arguments.method,
        "n": plan.n,
        "m": plan.scheme.m,
        "removals": plan.scheme.removals.tolist(),
        "constant": plan.constant,
        "acceptance": dict(zip(lots, chances, strict=True)),
        "simulations": arguments.simulations,
        "seed": arguments.seed,
    }
    # The same rule in terms that a fit prints: mu - constant * sigma is a quantile.
    data["p"] = p = float(standard_law(plan.family).cdf(-plan.constant))
    rows = [
        (name, percent(lot), f"{chance:.3f}")
        for (name, lot), chance in zip(lots.items(), chances, strict=True)
    ]
    lines = [
        f"{arguments.family} sampling plan: test {plan.n} units until {plan.scheme.m} have failed",
        f"removals {_schemes.scheme_text(plan.scheme)}",
        f"acceptance constant {plan.constant:.6g}",
        "",
        format_table([("lot", "defective", "chance of acceptance (simulated)"), *rows]),
        "",
        "Accept the lot if this estimates a life above the shortest acceptable one:",
        f"  lifetime fit FILE --family {arguments.family} --quantile {p:.6g}",
    ]
    return Report(data, "\n".join(lines))


def _configure_demonstration(commands: _arguments.Commands) -> None:
    parser = _arguments.add_command(
        commands,
        "demonstration-plan",
        _demonstrate,
        _DEMONSTRATION_FLAGS,
        summary="the units, or the time, that can demonstrate a reliability",
        usage="--reliability R --mission-time TIME\n"
        "       --shape VALUE (--units N | --test-time TIME)",
        description="Plan a test that demonstrates a reliability, for a Weibull law of known "
        "shape. Give the units to find the test time, or the test time to find the units.",
        examples=[
            "design demonstration-plan --reliability 95% --mission-time 1000 \\\n"
            "      --shape 2 --confidence 90% --test-time 1500",
            "design demonstration-plan --reliability 95% --mission-time 1000 \\\n"
            "      --shape 2 --units 12 --allowed-failures 1 --params shape=2,scale=10000",
        ],
    )
    add, positive = parser.add_argument, _arguments.positive
    text = "the chance of outliving the mission that is to be shown; 90%% for a B10 life"
    add("--reliability", type=_arguments.fraction, required=True, metavar="R", help=text)
    add("--mission-time", type=positive, required=True, metavar="TIME", help="the age it refers to")
    add("--shape", type=positive, required=True, metavar="VALUE", help="the known Weibull shape")
    either = parser.add_mutually_exclusive_group(required=True)
    _arguments.add_units(either, "the units available")
    either.add_argument("--test-time", type=positive, metavar="TIME", help="how long each can run")
    add(
        "--allowed-failures",
        type=_arguments.whole,
        default=0,
        metavar="C",
        help="the most failures with which the test is passed (default: %(default)s)",
    )
    _arguments.add_confidence(parser)
    _schemes.add_law(parser, "a guess at the true law, to get its chance of passing")


def _demonstrate(arguments: argparse.Namespace) -> Report:
    from ..design import demonstration_plan

    plan = demonstration_plan(
        arguments.reliability,
        arguments.mission_time,
        shape=arguments.shape,
        n=arguments.n,
        test_time=arguments.test_time,
        allowed_failures=arguments.allowed_failures,
        confidence_level=arguments.confidence,
    )
    law = _schemes.law_of(arguments) if arguments.params else None
    data = {
        "n": plan.n,
        "test_time": plan.test_time,
        "allowed_failures": plan.allowed_failures,
        "reliability": arguments.reliability,
        "mission_time": arguments.mission_time,
        "shape": arguments.shape,
        "confidence_level": arguments.confidence,
        "consumer_risk": plan.consumer_risk,
        "pass_probability": None if law is None else plan.pass_probability(law),
    }
    rows: list[tuple[str, str | float]] = [
        ("units", str(plan.n)),
        ("test time", plan.test_time),
        ("failures allowed", str(plan.allowed_failures)),
        ("chance of passing with just that reliability", f"{plan.consumer_risk:.3g}"),
    ]
    if law is not None:
        rows.append((f"chance of passing for {law}", f"{data['pass_probability']:.3g}"))
    claim = (
        f"demonstration of {percent(arguments.reliability)} reliability at "
        f"{arguments.mission_time:.12g}, with {percent(arguments.confidence)} confidence\n"
        f"for a Weibull shape of {arguments.shape:.6g}"
    )
    return Report(data, f"{claim}\n\n{format_table(rows)}")
