import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import write

from solderlife import InputError
from solderlife.templates.formatting import deck_name, real
from solderlife.templates.sandbox import render_user_template


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("{{ thikness }}", "a.j2:2: 'thikness' is undefined.*did you mean 'thickness'"),
        ("{{ thickness.__class__.__mro__ }}", "unsafe"),
        ("{% include '../outside.txt' %}", "not a file in the template's folder"),
        ("{{ 'x' * 10**10 }}", "too large"),
        ("{{ 9 ** (9 ** 9) }}", "too large"),
        ("{% for i in range(10**5) %}{% for j in range(10**5) %}{% endfor %}{% endfor %}", "limit"),
        ("{% set n = namespace(s='x') %}{% for i in range(99) %}{% set n.s = n.s ~ n.s %}{% endfor %}", "too large"),
        ("{% set r = range(10**5) | list %}{% for i in r %}{% for j in r %}{% endfor %}{% endfor %}", "limit"),
        ("{{ '{:99999999999}'.format(1) }}", "too large"),
        ("{{ ('x' * 10**6) | replace('x', 'x' * 10**6) }}", "too large"),
        ("{% if %}", "a.j2:2"),
    ],
)
def test_a_users_template_is_confined(tmp_path, line, message):
    (tmp_path / "model").mkdir()
    write(tmp_path, "outside.txt", "text")
    with pytest.raises(InputError, match=message):
        render_user_template(write(tmp_path / "model", "a.j2", f"*HEADING\n{line}\n"), {"thickness": 0.1})


def test_a_template_can_loop_join_and_format(tmp_path):
    text = "{% for k in range(2) %}{{ 'N' ~ loop.length ~ k }}, {{ '%.2f' | format(e * k) }};{% endfor %}{{ e / 3 }}"
    assert render_user_template(write(tmp_path, "a.j2", text), {"e": 0.1}) == (
        "N20, 0.00;N21, 0.10;0.0333333333333",
        {"e"},
    )


@given(st.floats(allow_nan=False, allow_infinity=False, allow_subnormal=False, max_value=1e308, min_value=-1e308))
def test_a_number_fits_ccxs_twenty_characters(value):
    assert len(real(value)) <= 20
    assert float(real(value)) == pytest.approx(value, rel=1e-11)


@given(st.text())
def test_a_name_cannot_become_deck_syntax(name):
    assert set(deck_name(name)) <= set("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")


def test_an_edited_template_or_include_is_read_anew(tmp_path):
    main, part = tmp_path / "main.j2", tmp_path / "part.j2"
    main.write_text("{% include 'part.j2' %}")
    for name, expected in (("a", "1"), ("b", "2"), ("a", "1")):
        part.write_text("{{ " + name + " }}")
        assert render_user_template(main, {"a": 1, "b": 2}) == (expected, {name})
