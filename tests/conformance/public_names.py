"""
The public names of the installed package, and the arguments of each.

At a release, ``python -m tests.conformance.public_names`` records them. A record is
never rewritten: every later release is tested against it.
"""

import inspect
import json
from pathlib import Path

import fraccoint_sm as fc
from tests.conformance.cases import CASES, clean_frame

RELEASED = Path(__file__).parent / "released"


def arguments(function):
    """Each argument's name, kind, and whether it may be left out."""
    parameters = inspect.signature(function).parameters.values()
    return [
        [p.name, p.kind.name, p.default is not p.empty or "VAR" in p.kind.name]
        for p in parameters
        if p.name != "self"
    ]


def members(prefix, owner):
    """Methods of this package with their arguments, and all else with None."""
    found = {}
    for name in dir(owner):
        if not name.startswith("_"):
            member = inspect.getattr_static(owner, name, None)
            member = getattr(member, "__func__", member)
            is_ours = inspect.isfunction(member) and "fraccoint_sm" in member.__module__
            found[f"{prefix}.{name}"] = arguments(member) if is_ours else None
    return found


def examples():
    """An instance of each class whose attributes are set when it is made."""
    frame = clean_frame()
    fits = [case.fit(frame) for case in CASES]
    fcvar = fits[-1]
    return [
        *(fit._results for fit in fits),
        *(fit.model for fit in fits),
        fcvar.get_forecast(2),
        fcvar.irf(2),
        fc.select_fcvar_rank(frame, k_ar_diff=0, equal_db=True),
        fc.select_fcvar_order(frame, maxlags=1, equal_db=True),
        fc.analyze(frame),
        fc.stats.souza(frame[["a", "b"]]),
        fc.distributions.variance_ratio(1),
    ]


def public_names():
    found = {}
    for module in (fc, fc.stats, fc.simulate, fc.distributions):
        for name in module.__all__:
            item, path = getattr(module, name), f"{module.__name__}.{name}"
            is_model = hasattr(item, "from_formula")
            found[path] = (
                arguments(item) if inspect.isfunction(item) or is_model else None
            )
    for example in examples():
        inherited = set(dir(object))
        for base in type(example).__mro__:
            if "fraccoint_sm" not in base.__module__:
                inherited |= set(dir(base))
        for path, signature in members(type(example).__name__, example).items():
            if signature is not None or path.partition(".")[2] not in inherited:
                found[path] = signature
    return found


if __name__ == "__main__":
    lines = [
        f"{json.dumps(k)}: {json.dumps(v)}" for k, v in sorted(public_names().items())
    ]
    with (RELEASED / f"{fc.__version__}.json").open("x") as file:
        file.write("{\n" + ",\n".join(lines) + "\n}\n")
