"""Published examples of uncertainty, as equations."""

from core.uncertainty.inputs import NORMAL_LIMIT, Error, Repeats, Shape


def normal(source, standard_uncertainty):
    return Error(source, NORMAL_LIMIT * standard_uncertainty, Shape.NORMAL)


def power_sensor():
    """EA-4/02, example S6."""
    standard, drift = normal("KS", 0.011 / 2), Error("δK", 0.002)
    widths = {"MSr": 0.0008, "MXr": 0.0008, "MSc": 0.014, "MXc": 0.0168}
    m_sr, m_xr, m_sc, m_xc = (Error(name, width, Shape.ARCSINE) for name, width in widths.items())
    p_cr, p_cc = normal("pCr", 0.00142), normal("pCc", 0.000142)
    ratio = Repeats((0.9772, 0.9671, 0.9836), "p")

    def equation(x):
        mismatch = (1 + m_sr(x)) * (1 + m_xc(x)) / ((1 + m_sc(x)) * (1 + m_xr(x)))
        factor = 0.957 - 0.001 + standard(x) + drift(x)
        return {"y": factor * mismatch * (1 + p_cr(x)) * (1 + p_cc(x)) * ratio(x)}

    return equation


def comparison_loss(x1):
    """JCGM 101:2008, 9.4."""
    first, second = normal("X1", 0.005), normal("X2", 0.005)
    return lambda x: {"y": (x1 + first(x)) ** 2 + second(x) ** 2}
