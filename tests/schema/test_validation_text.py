import math

import pytest

from fairhaul.errors import InvalidInputError
from fairhaul.schema.validation import load_json


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_every_unicode_encoding_gives_the_same_value(encoding):
    assert load_json('{\r\n"name": "Töölö"}\r\n'.encode(encoding)) == {"name": "Töölö"}


def test_text_may_start_with_a_byte_order_mark():
    assert load_json("\ufeff[1]") == [1]


def test_nan_is_left_for_validation_to_point_at():
    assert math.isnan(load_json('{"lat": NaN}')["lat"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (b" \n", "empty"),
        (b'{"a": 1\n "b": 2}', "line 2, column 2"),
        ('{\n"name": "Töölö"}'.encode("cp1252"), "0xf6 at line 2, column 11"),
        (b"[" * 40 + b"]" * 40, "nested more than 32"),
        (b"[" * 100_000, "nested more than 32"),
        (b"1" * 5000, "thousands of digits"),
        (b'{"sites": [{"id": "A", "id": "B"}]}', "/sites/0/id: the key 'id' appears more than once"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_text_is_refused_with_its_place(text, words):
    with pytest.raises(InvalidInputError, match=words):
        load_json(text)
