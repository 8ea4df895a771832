import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.certificate.chart import Series, chart

numbers = st.floats(-1e12, 1e12).map(lambda x: round(x, 12))


def drawn(series, **options):
    return chart([series], x_label="x", y_label="y", caption="", **options)


@given(st.lists(st.tuples(numbers, numbers, numbers.map(abs)), min_size=1, max_size=5))
def test_everything_lies_inside_a_frame_with_distinct_ticks(points):
    x, y, spans = zip(*((x, y, (y - u, y + u)) for x, y, u in points), strict=True)
    plot = drawn(Series(x, y, spans), log_x=True)
    assert all(0 <= part <= 1 for bar in plot["series"][0]["bars"] for part in bar)
    for ticks in (plot["x_ticks"], plot["y_ticks"]):
        assert len({tick["text"] for tick in ticks}) == len(ticks) >= 1


def test_a_tick_stands_where_its_value_is_drawn():
    plot = drawn(Series([1, 10, 100, 1000], [-2.0, 0.0, 2.0, 4.0]), log_x=True)
    across, up = ({t["text"]: t["at"] for t in plot[axis]} for axis in ("x_ticks", "y_ticks"))
    assert plot["series"][0]["points"][0] == (across["1"], up["−2"])
    assert across["100"] - across["10"] == pytest.approx(across["10"] - across["1"], abs=1e-3)
