"""Net power from the coupler's S-parameters (eq. 13)."""

from core.methods.net_power.meters import Meters
from core.methods.net_power.network import TERMS, Network
from core.methods.net_power.self_calibration import Powers
from core.methods.net_power.worksheet import Worksheet
from core.uncertainty.inputs import Error, Quantity, Shape, Values, error_within, nominal
from core.uncertainty.maths import Number, sqrt, squared
from core.uncertainty.reflections import ReflectionInput, product
from core.worksheet.calculation import Inputs
from core.worksheet.fields import Gamma, phase_known
from core.worksheet.table import FieldError

_MAIN = ("s13", "s24", "s34")


def from_s_parameters(
    sheet: Worksheet, inputs: Inputs, meters: Meters, tables: list[str]
) -> Powers:
    pairs = [meters.pair(table) for table in tables]
    terms = _terms(sheet, inputs)

    def reflection(field: str, name: str, source: str, gamma: Gamma | None) -> ReflectionInput:
        return inputs.reflection(field, name, source, gamma, sheet.limits.reflection)

    s11, s22, terms["s44"] = (
        reflection(f"system.{key}", key.upper(), "Coupler's port match", getattr(sheet.system, key))
        for key in ("s11", "s22", "s44")
    )
    meter1, meter2 = (
        inputs.reflection(
            f"gamma.{key}",
            name,
            "Meters' reflections",
            getattr(sheet.gamma, key),
            sheet.limits.reflection,
            corrects=True,
        )
        for key, name in (
            ("forward_meter", "forward meter"),
            ("reflected_meter", "reflected meter"),
        )
    )
    across, step = terms["s12"], terms["s21"](nominal) - terms["s12"](nominal)
    assert isinstance(across, ReflectionInput)
    onward = product(across, meter1)
    loops = [product(s11, meter1), product(s22, meter2)]
    loops += [lambda x: onward(x) + step * meter1(x), product(across, meter2)]
    load = None
    if sheet.gamma.load is not None and sheet.gamma.load.reflection.has_phase:
        load = reflection("gamma.load", "the load", "Load's reflection", sheet.gamma.load)
    else:
        inputs.note("The load's reflection is taken from the readings, with its phase unknown.")
        if sheet.system.s44 is not None:
            phase_known("system.s44", sheet.system.s44)
    turns = [Error("Phase of the load's reflection", 1.0, Shape.RING) for _ in tables]

    def coupler(x: Values) -> Network:
        s = {term: terms[term](x) for term in TERMS}
        return Network(s, (meter1(x), meter2(x)), [loop(x) for loop in loops])

    known = coupler(nominal)

    def powers(x: Values) -> list[tuple[Number, Number]]:
        network = coupler(x)
        found = []
        for table, turn, (forward, reflected) in zip(tables, turns, pairs, strict=True):
            p1, p2 = forward(x) / meter1.absorbed(x), reflected(x) / meter2.absorbed(x)
            if load is None or table != "measurement":
                found.append(network.powers(sqrt(p1), sqrt(p2), turn(x), known))
                continue
            gamma4 = load(x)
            g_squared = squared(network.g(gamma4))
            h_squared = g_squared / squared(network.sidearm_ratio(gamma4))
            found.append((g_squared * p1, squared(gamma4) * h_squared * p2))
        return found

    return powers


def _terms(sheet: Worksheet, inputs: Inputs) -> dict[str, Quantity]:
    """Each path in both directions, with one error for the two."""
    terms: dict[str, Quantity] = {}
    for key in (*_MAIN, "s12", "s14", "s23"):
        back = f"s{key[2]}{key[1]}"
        one, other = getattr(sheet.system, key), getattr(sheet.system, back)
        there, again = one or other, other or one
        if key in _MAIN:
            if there is None or not there.reflection.magnitude:
                raise FieldError(
                    f"system.{key}", "A main path is missing. Give it, or name a file."
                )
            limit = inputs.limit("limits.transmission", sheet.limits.transmission)
            error = error_within("Coupler's transmission", limit)
            terms[key] = _scaled(phase_known(f"system.{key}", there), error)
            terms[back] = _scaled(phase_known(f"system.{back}", again), error)
            continue
        limit = (
            sheet.limits.leakage or getattr(there, "limit", None) or inputs.limit("limits.leakage")
        )
        path = inputs.reflection(f"system.{key}", key.upper(), "Coupler's leakage", there, limit)
        terms[key] = path
        terms[back] = _shifted(path, again.reflection.value - path.centre if again else 0j)
    sizes = {key: abs(term(nominal)) for key, term in terms.items()}
    if sizes["s14"] * sizes["s23"] >= sizes["s13"] * sizes["s24"]:
        raise FieldError(
            "system",
            "The meters' ports couple to the wrong directions. Check the port mapping: forward "
            "and reflected, or generator and load, may be swapped.",
        )
    if sizes["s34"] < max(sizes["s13"], sizes["s24"]) / 2:
        inputs.warnings.append(
            "system: The main line is weaker than a sidearm. Check the port mapping."
        )
    return terms


def _scaled(value: complex, power_error: Error) -> Quantity:
    return lambda x: value * sqrt(1 + power_error(x))


def _shifted(path: ReflectionInput, step: complex) -> Quantity:
    return lambda x: path(x) + step
