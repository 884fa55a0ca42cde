"""Amounts in any locale are numbers, and codes are not."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrmypdf_lineclean.arithmetic.amounts import Notation


def values(*column):
    notation = Notation.of(column)
    return [(amount := notation.amount(text)) and str(amount.value) for text in column]


@pytest.mark.parametrize(
    "text",
    ["-1,234.50", "−1.234,50 €", "(1 234,50)", "$ (1,234.50)", "($1,234.50)", "1.234,50-"]
    + ["CHF -1'234.50", "-$1234.50", "1,234.50 DR", "△1,234.50", "-١٬٢٣٤٫٥٠", "–1\u202f234,50 kr"],
)
def test_a_negative_amount_is_one_however_it_is_written(text):
    assert values(text) == ["-1234.50"]


@pytest.mark.parametrize(
    "text",
    ["007", "0123", "4711000815", "+49 171 234 567", "12.03.2021", "25/01", "1.", "A4", "RM1001"]
    + ["=1+1", "12,34,5", "1234567890123456.00", "(12", "--5", "4 5", "-", "", "[struck: 9.50]"],
)
def test_a_code_a_date_or_a_scrap_is_no_amount(text):
    assert values(text) == [None]


def test_the_column_says_what_a_mark_before_three_digits_is():
    assert values("1.234", "12,50") == ["1234", "12.50"]
    assert values("1.234", "0.087") == ["1.234", "0.087"]
    assert values("1,234", "87") == ["1234", "87"]
    assert values("1,234", "5,678") == ["1234", "5678"]
    assert Notation.of(["1,234"], ",").amount("1,234").value == Decimal("1.234")
    assert values("1,23,456", "12.–") == ["123456", "12"]


def test_a_credit_among_unmarked_charges_is_negative():
    assert values("20.00", "5.00 CR") == ["20.00", "-5.00"]
    assert values("20.00 DR", "5.00 CR") == ["-20.00", "5.00"]


@given(
    st.decimals(-(10**9), 10**9, places=2),
    st.sampled_from([",.", ".,", " ,", "'.", " ."]),
    st.sampled_from(["{}", "$ {}", "{} €", "{} EUR"]),
)
def test_an_amount_that_is_written_out_is_read_back(value, marks, form):
    figure = f"{value:,}".translate(str.maketrans(",.", marks))
    assert Decimal(values(form.format(figure))[0]) == value


@given(st.text("0123456789.,-() $€'CR", max_size=9))
def test_no_digit_of_an_amount_is_lost_or_made_up(text):
    if (value := values(text)[0]) is not None:
        assert int("".join(filter(str.isdigit, f"{Decimal(value):f}"))) == int(
            "".join(filter(str.isdigit, text))
        )
