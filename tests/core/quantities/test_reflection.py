import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import InputError
from core.quantities.reflection import Reflection, ReflectionKind, parse_reflection


@pytest.mark.parametrize(
    ("kind", "value", "magnitude", "spellings"),
    [
        ("known", -0.1j, 0.1, "0.1 @ -90|0,1∠\u221290°|.1@270 deg|-20 dB @ -90|-0.1j|0 - j0.1"),
        ("known", 0.04 + 0.03j, 0.05, "0.04+0.03j|(0,04 + 0,03i)|4e-2+3E-2J|0.04 + j 0.03"),
        ("ring", 0, 0.2, "0.2|VSWR 1.5|swr=1,5|1.5:1|1.5 VSWR|VSWR 1.5:1"),
        ("ring", 0, 0.1, "RL 20 dB|return loss: 20|20 dB|RL -20dB"),
        ("disk", 0, 0.2, "<= 0.2|≤0,2|< 0.2|0.2 max|VSWR <= 1.5|<= VSWR 1.5"),
        ("disk", 0, 0.1, "RL >= 20 dB|RL ≥ 20|<= -20 dB|<= RL 20 dB|20 dB min"),
    ],
)
def test_forms(kind, value, magnitude, spellings):
    for text in spellings.split("|"):
        reflection = parse_reflection(text)
        assert reflection.kind == ReflectionKind(kind), text
        assert (reflection.value, reflection.magnitude) == pytest.approx((value, magnitude)), text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (1.1, "VSWR"),
        ("0.8+0.8j", "above 1"),
        (-1, "1 @ 180"),
        ("VSWR 0.9", "below 1"),
        ("VSWR 3 dB", "mixes"),
        (">= 0.05", "no upper bound"),
        ("RL <= 26 dB", "no upper bound"),
        ("<= 0.05 @ 30", "maximum and a phase"),
        ("0.05 @", "lacks its angle"),
        ("0.05 @ 1100", "360"),
        ("0.04 0.03", "not a reflection"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        parse_reflection(text)


@given(
    st.complex_numbers(max_magnitude=1).map(Reflection.known)
    | st.floats(0, 1).map(Reflection.ring)
    | st.floats(0, 1).map(Reflection.disk)
)
def test_text_round_trips(reflection):
    assert parse_reflection(reflection.text()) == reflection
