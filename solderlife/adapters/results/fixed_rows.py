"""Reads the usual rows of a .dat file by their columns, several times faster than word by word, to the same bits."""

import numpy as np

# Fortran's (i10,1x,i3,1p,n(1x,e13.6)): an element or node, perhaps a point, and the values.
_NUMBER_WIDTH, _POINT_WIDTH = 10, 4
# The lowest and highest character in each place of a value.
_LOWEST, _HIGHEST = b"  0.000000E+00", b" -9.999999E-99"
_VALUE_WIDTH = len(_LOWEST)
_SIGN, _DIGITS, _EXPONENT_SIGN, _EXPONENT_DIGITS = 1, (2, 4, 5, 6, 7, 8, 9), 11, (12, 13)
_DECIMALS = 6

_BLANK, _PLUS, _MINUS, _ZERO = b" +-0"
# A double holds these powers of ten exactly. So one product or quotient with them is rounded as `float` would.
_EXACT = 22
_FACTORS = np.array([float(10 ** max(power, 0)) for power in range(-_EXACT, _EXACT + 1)])
_DIVISORS = _FACTORS[::-1].copy()


def read_fixed_rows(text: bytes) -> np.ndarray | None:
    """None unless every character is one that the format can put in its place."""
    text = text.strip(b"\n") + b"\n"
    width = text.index(b"\n") + 1
    count, spare = divmod(width - 1 - _NUMBER_WIDTH, _VALUE_WIDTH)
    if count < 1 or spare not in (0, _POINT_WIDTH) or len(text) % width:
        return None
    rows = np.frombuffer(text, np.uint8).reshape(-1, width)
    start = _NUMBER_WIDTH + spare
    lowest = np.frombuffer(b" " * start + _LOWEST * count + b"\n", np.uint8)
    highest = np.frombuffer(b"9" * start + _HIGHEST * count + b"\n", np.uint8)
    # What lies below the lowest wraps round to above the highest.
    if (rows - lowest > highest - lowest).any():
        return None

    parts = [_whole_numbers(rows[:, :_NUMBER_WIDTH])]
    if spare:
        parts.append(_whole_numbers(rows[:, _NUMBER_WIDTH:start]))
    parts.append(_values(rows[:, start:-1].reshape(len(rows), count, _VALUE_WIDTH)))
    columns = [part for part in parts if part is not None]
    return np.column_stack(columns) if len(columns) == len(parts) else None


def _whole_numbers(fields: np.ndarray) -> np.ndarray | None:
    """From [row, place]. Each is one blank or more, and then digits."""
    places = np.ascontiguousarray(fields.T)
    is_digit = places >= _ZERO
    has_gap = (is_digit[:-1] > is_digit[1:]).any()
    if has_gap or is_digit[0].any() or not is_digit[-1].all() or not (is_digit | (places == _BLANK)).all():
        return None
    numbers = np.zeros(len(fields))
    for digits in ((places - _ZERO) * is_digit)[is_digit.any(axis=1)]:
        numbers = 10 * numbers + digits
    return numbers


def _spelled_by(fields: np.ndarray, places: tuple[int, ...]) -> np.ndarray:
    numbers = np.zeros(fields.shape[:-1], np.int32)
    for place in places:
        numbers *= 10
        numbers += fields[..., place]
    return numbers - _ZERO * int("1" * len(places))


def _values(fields: np.ndarray) -> np.ndarray | None:
    """From [row, column, place]."""
    signs, exponent_signs = fields[..., _SIGN].copy(), fields[..., _EXPONENT_SIGN].copy()
    is_negative, is_small = signs == _MINUS, exponent_signs == _MINUS
    if not ((is_negative | (signs == _BLANK)) & (is_small | (exponent_signs == _PLUS))).all():
        return None
    powers = _spelled_by(fields, _EXPONENT_DIGITS) * (1 - 2 * is_small.view(np.int8)) - _DECIMALS
    values = _spelled_by(fields, _DIGITS) * _FACTORS.take(powers + _EXACT, mode="clip")
    values /= _DIVISORS.take(powers + _EXACT, mode="clip")
    values *= 1 - 2 * is_negative.view(np.int8)
    if (is_inexact := np.abs(powers) > _EXACT).any():
        values[is_inexact] = fields[is_inexact].view(f"S{_VALUE_WIDTH}")[:, 0].astype(float)
    return values
