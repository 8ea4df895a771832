"""The cascade's equations. Their numbers are Bramall's."""

import cmath
import math
from collections.abc import Mapping
from statistics import fmean

from core.methods.cascade.assumptions import ASSUMPTIONS
from core.methods.cascade.chain import LAST_LEVEL, Chains
from core.methods.cascade.mismatch import device_load, exchange, reflection
from core.methods.cascade.worksheet import DeviceParameters, Linearity, Standard, Worksheet
from core.quantities.reflection import ReflectionKind
from core.result import Figure, Given, Law
from core.uncertainty.figures import Output
from core.uncertainty.inputs import Error, Quantity, Values, error_within, nominal
from core.uncertainty.maths import Number, log10, squared
from core.uncertainty.reflections import ReflectionInput, product
from core.worksheet.calculation import Calculation, Inputs, connection, factor, relative_error
from core.worksheet.fields import Gamma, phase_known
from core.worksheet.table import FieldError

_WITH_POWER = ("load_power", Law.PROPORTIONAL)
_OUTPUTS = {
    "wattmeter_error": Output(
        "Relative error of the wattmeter", follows=("load_power", Law.RELATIVE_ERROR)
    ),
    "load_power": Output("Load power", "W", least=0),
    "unit_factor": Output("Load power per watt at the last sidearm", follows=_WITH_POWER),
    "incident_power": Output("Incident power", "W", least=0, follows=_WITH_POWER),
    "correction_factor": Output("Correction factor of the wattmeter", follows=_WITH_POWER),
    "chain_difference": Output("Relative difference of the second chain"),
}
_MOST_POWER_W = 1e9
_SUSPECT_ERROR = 0.5


def calculation(sheet: Worksheet, inputs: Inputs) -> Calculation:
    inputs.assume(ASSUMPTIONS, sheet)
    if len({stage.nonlinearity is None for stage in sheet.stage or ()}) > 1:
        inputs.limit("limits.linearity", sheet.limits.linearity)
    errors = [relative_error(other.source, other.limit) for other in sheet.limits.other]
    others = factor([*errors, relative_error("Harmonics", sheet.limits.harmonics)])
    if sheet.linearity is not None:
        return _linearity(sheet, sheet.linearity, inputs, others)
    assert sheet.standard is not None
    job = _power if sheet.method == "cascade-power" else _coupling
    return job(sheet, sheet.standard, inputs, others)


def _power(sheet: Worksheet, given: Standard, inputs: Inputs, others: Quantity) -> Calculation:
    """Eq. 4, and eq. 5 where the load was exchanged."""
    gamma, wattmeter = sheet.gamma, sheet.wattmeter
    stated = given.efficiency or given.calibration_factor or 1.0
    stated_error = error_within(
        "Standard's efficiency" if given.efficiency else "Standard's calibration factor",
        inputs.limit("limits.efficiency", sheet.limits.efficiency),
        stated,
    )
    chains = Chains(sheet, inputs)
    main = chains.chain(given.power, sheet.stage or ())
    corrects = given.efficiency is not None
    standard = reflection(
        sheet, inputs, "gamma.standard", "the standard", gamma.standard, corrects=corrects
    )
    corrects = gamma.second_load is None
    load = final_load = reflection(
        sheet, inputs, "gamma.load", "the load", gamma.load, corrects=corrects
    )
    generator = reflection(
        sheet, inputs, "gamma.generator", "the source match (ΓGE)", gamma.generator
    )
    mismatch, second_mismatch = exchange(generator, standard, load), factor(())
    if gamma.second_load is not None:
        final_load = reflection(
            sheet, inputs, "gamma.second_load", "the second load", gamma.second_load, corrects=True
        )
        last = reflection(sheet, inputs, "gamma.last_generator", "Γ′GE", gamma.last_generator)
        second_mismatch = exchange(last, load, final_load)
    indication = _indication(sheet, inputs)
    second_chain = _second_chain(sheet, inputs, chains, standard, load, mismatch)

    def equation(x: Values) -> dict[str, Number]:
        calibration_factor = stated + stated_error(x)
        if given.efficiency:
            calibration_factor = calibration_factor * standard.absorbed(x)
        transferred = main.per_watt(x) * mismatch(x)
        per_watt = transferred / calibration_factor * second_mismatch(x) * others(x)
        sidearm = main.last(x)
        results = {"unit_factor": per_watt * final_load.absorbed(x)}
        results["load_power"] = true = results["unit_factor"] * sidearm
        if wattmeter is not None:
            if wattmeter.indicates == "incident":
                results["incident_power"] = true = per_watt * sidearm
            results["correction_factor"] = true / indication(x)
            results["wattmeter_error"] = 1 / results["correction_factor"] - 1
        if second_chain is not None:
            results["chain_difference"] = second_chain(x) / transferred - 1
        return results

    def review(figures: Mapping[str, Figure]) -> None:
        if figures["load_power"].value > _MOST_POWER_W:
            raise FieldError("stage", "The readings give over 1 GW. Check their units.")
        if (error := figures.get("wattmeter_error")) and abs(error.value) > _SUSPECT_ERROR:
            inputs.warnings.append(
                f"wattmeter.indication: It is {error.value:+.0%} from the cascade's power. Check "
                "its unit and the wattmeter's range."
            )
        if (gap := figures.get("chain_difference")) and abs(gap.value) > gap.limit + 1e-9:
            inputs.warnings.append(
                f"second_chain: The two chains differ by {abs(gap.value):.2%}, more than their "
                f"limit of {gap.limit:.2%}. Look for drift, harmonics or a non-linear unit."
            )

    if wattmeter is not None:
        inputs.note(
            f"The wattmeter is compared with the {wattmeter.indicates} power. Its error is "
            "(indication − power)/power; multiply an indication by the correction factor."
        )
        shown = Given(label="Wattmeter's indication", value=fmean(wattmeter.indication), unit="W")
        return Calculation(equation, _OUTPUTS, _variant(sheet), review, (shown,))
    inputs.note(
        "The load power per watt at the last sidearm holds only for the load that was measured "
        f"into, whose reflection coefficient is {_size(gamma.second_load or gamma.load)}."
    )
    return Calculation(equation, _OUTPUTS, _variant(sheet), review)


def _size(gamma: Gamma | None) -> str:
    if gamma is None:
        return "taken as 0"
    reflection = gamma.reflection
    if reflection.has_phase:
        return f"{reflection.magnitude:.3g} at {math.degrees(cmath.phase(reflection.value)):.0f}°"
    return "at most " * (reflection.kind is ReflectionKind.DISK) + f"{reflection.magnitude:.3g}"


def _indication(sheet: Worksheet, inputs: Inputs) -> Quantity:
    if sheet.wattmeter is None:
        return factor(())
    shown = inputs.reading(
        "wattmeter.indication", "", sheet.wattmeter.indication, together=LAST_LEVEL
    )
    if sheet.wattmeter.resolution is None:
        inputs.omit("wattmeter.resolution")
    rounding = Error("Wattmeter's resolution", (sheet.wattmeter.resolution or 0.0) / 2)
    if rounding.limit >= shown.mean:
        raise FieldError("wattmeter.resolution", "It exceeds the indication. Check both units.")
    drift = relative_error("Drift within the transfers", sheet.limits.drift)
    imperfection = factor([drift, connection(sheet.limits.connection)])
    return lambda x: (shown(x) + rounding(x)) * imperfection(x)


def _second_chain(
    sheet: Worksheet,
    inputs: Inputs,
    chains: Chains,
    standard: ReflectionInput,
    load: ReflectionInput,
    main_mismatch: Quantity,
) -> Quantity | None:
    """Its calibration of the last unit, without the standard's efficiency, which is common."""
    given = sheet.second_chain
    if given is None:
        return None
    second = chains.chain(given.power, given.stage, second=True)
    mismatch = main_mismatch
    if given.generator is not None:
        own = reflection(
            sheet, inputs, "second_chain.generator", "the source match (ΓGE)", given.generator
        )
        mismatch = exchange(own, standard, load)
    return lambda x: second.per_watt(x) * mismatch(x)


def _coupling(sheet: Worksheet, given: Standard, inputs: Inputs, others: Quantity) -> Calculation:
    """Eq. 6, with Γc given or from eq. 7."""
    gamma, limits = sheet.gamma, sheet.limits
    main = Chains(sheet, inputs).chain(given.power, sheet.stage or ())
    output = inputs.reading(
        "standard.sidearm_power",
        "Standard's reading on the device",
        given.sidearm_power or (),
        inputs.limit("limits.reading", limits.standard_reading, limits.reading),
        together=LAST_LEVEL,
    )
    drift = relative_error("Drift within the transfers", limits.drift)
    # The device is connected, and the standard once more.
    imperfection = factor([drift, connection(limits.connection), connection(limits.connection)])
    if isinstance(device := gamma.input, DeviceParameters):
        round_trip = phase_known("gamma.input.s13", device.s13)
        round_trip *= phase_known("gamma.input.s31", device.s31)
        front: Gamma | None = Gamma(device.s11.reflection, device.s11.limit or device.limit)
        back: Gamma | None = Gamma(device.s33.reflection, device.s33.limit or device.limit)
    else:
        round_trip, front, back = 0j, device, gamma.sidearm
    standard = reflection(sheet, inputs, "gamma.standard", "the standard", gamma.standard)
    generator = reflection(
        sheet, inputs, "gamma.generator", "the source match (ΓGE)", gamma.generator
    )
    at_standard = product(generator, standard)
    at_input = product(
        generator, reflection(sheet, inputs, "gamma.input", "the device's input", front)
    )
    at_sidearm = product(reflection(sheet, inputs, "gamma.sidearm", "S33", back), standard)
    load, leak = device_load(sheet, inputs)
    # A Γc that is given includes the load. S11 does not.
    behind = [product(generator, load)] if isinstance(device, DeviceParameters) else []

    def equation(x: Values) -> dict[str, Number]:
        first, sidearm = at_standard(x), 1 - at_sidearm(x)
        loop = at_input(x) + round_trip * first / sidearm if round_trip else at_input(x)
        loop = sum((term(x) for term in behind), loop)
        mismatch = squared(1 - first) / squared(1 - loop) * squared((1 + leak(x)) / sidearm)
        ratio = main.per_watt(x) * main.last(x) / output(x) * imperfection(x) * others(x)
        return {"coupling": 10 * log10(ratio * mismatch)}

    def review(figures: Mapping[str, Figure]) -> None:
        if figures["coupling"].value < 0:
            inputs.warnings.append(
                "standard.sidearm_power: The device shows a gain. Check this reading and its unit."
            )

    name = "Attenuation" if sheet.device and sheet.device.kind == "attenuator" else "Coupling"
    # Only nominal: this job needs no efficiency of the standard.
    power_w = float(f"{main.per_watt(nominal) * main.last(nominal):.2g}")
    tested = Given(label="Nominal test power", value=power_w, unit="W")
    return Calculation(
        equation, {"coupling": Output(name, "dB")}, _variant(sheet), review, (tested,)
    )


def _linearity(sheet: Worksheet, given: Linearity, inputs: Inputs, others: Quantity) -> Calculation:
    """Section 6: between two linear units, the ratio of the sidearms is the same at any level."""

    def ratio(suffix: str, level: str) -> Quantity:
        first, second = (
            inputs.reading(
                f"linearity.{unit}{suffix}",
                f"{unit.capitalize()} unit's readings",
                getattr(given, unit + suffix),
                inputs.limit("limits.reading", own, sheet.limits.reading),
                together=level,
            )
            for unit, own in (("first", given.first_limit), ("second", given.second_limit))
        )
        drift = relative_error("Drift within the pairs", sheet.limits.drift)
        return lambda x: second(x) / first(x) * (1 + drift(x))

    reference, tested = ratio("_reference", "reference level"), ratio("", "level under test")
    inputs.note(
        "Non-linearity is the relative change in the ratio of the second sidearm to the first. "
        "It does not say which unit changed, nor show a change common to both."
    )
    return Calculation(
        lambda x: {"nonlinearity": tested(x) / reference(x) * others(x) - 1},
        {"nonlinearity": Output("Relative non-linearity")},
        "linearity",
    )


def _variant(sheet: Worksheet) -> str:
    return "" if sheet.variant == "couplers" else sheet.variant
