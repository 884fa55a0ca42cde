"""Find the equations that most of a table obeys: products, sums, running balances and totals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations, groupby, permutations

from rapidfuzz.distance import Levenshtein

Place = tuple[int, int]  # a row and a column
Values = Mapping[Place, Decimal | None]  # None for a cell that is filled, and no amount

REACH = 5  # columns of amounts, among which two may give a third
TRIED_ROWS = 12  # a relation that fails in so many is not tried on the rest
MIN_DIGITS = 3  # of a result; with fewer, an equation may hold by coincidence
MIN_TOTAL_DIGITS = 4  # of a total; with fewer, a one-digit error may be a coincidence


@dataclass(frozen=True)
class Equation:
    result: Place
    terms: tuple[Place, ...]
    signs: tuple[int, ...] = ()  # of the terms of a sum; a product has none

    @property
    def places(self) -> tuple[Place, ...]:
        return *self.terms, self.result

    @property
    def operators(self) -> tuple[str, ...]:
        """The operator that is printed before each term and the result."""
        return "", *(["+" if sign > 0 else "−" for sign in self.signs[1:]] or ["×"]), "="

    def error(self, values: Values) -> Decimal | None:
        """Return the result less what the terms give; None if a cell has no amount."""
        numbers = [number for place in self.places if (number := values[place]) is not None]
        if len(numbers) < len(self.places):
            return None
        *terms, result = numbers
        if self.signs:
            return result - sum(sign * term for sign, term in zip(self.signs, terms, strict=True))
        error = result - terms[0] * terms[1]  # a product is rounded to its last place
        return error * (abs(error) > _last_place(result) / 2)

    def holds(self, values: Values) -> bool:
        return self.error(values) == 0


def _last_place(number: Decimal) -> Decimal:
    return Decimal(1).scaleb(int(number.as_tuple().exponent))


def _digits(number: Decimal | None) -> int:
    return len(number.as_tuple().digits) if number else 0


def _differ_by_a_digit(read: Decimal, wanted: Decimal) -> bool:
    spelt = f"{wanted:.{-int(read.as_tuple().exponent)}f}"
    is_long = _digits(read) >= MIN_DIGITS
    return is_long and Decimal(spelt) == wanted and Levenshtein.distance(str(read), spelt) == 1


class Figures:
    """A table's amounts, and what else was read in each cell."""

    def __init__(self, hypotheses: Mapping[Place, Sequence[Decimal | None]]) -> None:
        """Each cell has its likeliest value first."""
        self.values = {place: values[0] for place, values in hypotheses.items()}
        self._others = {
            place: [v for v in dict.fromkeys(values) if v is not None and v != values[0]]
            for place, values in hypotheses.items()
        }
        amounts = sorted(place for place, value in self.values.items() if value is not None)
        self.rows = sorted({row for row, _ in amounts})
        self.columns = sorted({column for _, column in amounts})

    def settle(self, place: Place, value: Decimal) -> None:
        self.values[place], self._others[place] = value, []

    def corrections(self, equation: Equation) -> list[tuple[Place, Decimal]]:
        """Return the alternative readings of single cells that make the equation hold."""
        read = {place: self.values[place] for place in equation.places}
        error = equation.error(read) if equation.signs else None
        return [
            (place, other)
            for place in equation.places
            for other in self._others[place]
            # A long sum is added up again only for a reading that differs by its error.
            if error is None or abs(other - (read[place] or 0)) == abs(error)
            if equation.holds(read | {place: other})
        ]

    def _can_hold(self, equation: Equation) -> bool:
        return equation.holds(self.values) or bool(self.corrections(equation))

    def _is_evidence(self, equation: Equation) -> bool:
        """Whether the equation holds, with numbers too large for a coincidence."""
        is_long = _digits(self.values[equation.result]) >= MIN_DIGITS
        has_terms = sum(self.values[term] != 0 for term in equation.terms) > 1
        return is_long and has_terms and self._can_hold(equation)

    def equations(self) -> list[Equation]:
        """Return the equations of the formulas that hold in most rows, and then the totals."""
        found: list[Equation] = []
        for column in self.columns:
            relations = [r for r in self._relations(column) if self._is_obeyed(r)]
            best = max(relations, key=lambda r: sum(map(self._can_hold, r)), default=[])
            is_known = {frozenset(e.places) for e in found}.__contains__  # a = c - b says no more
            found += [equation for equation in best if not is_known(frozenset(equation.places))]
        return found + self._totals()

    def _is_obeyed(self, relation: list[Equation]) -> bool:
        if not any(map(self._is_evidence, relation[:TRIED_ROWS])):
            return False
        legible = [e for e in relation if self._is_filled(e)]
        holding = sum(self._can_hold(e) or self._has_one_misreading(e) for e in legible)
        if len(legible) <= 2 <= len(relation) and not relation[0].signs:  # a short invoice
            products = (e for e in legible if all(self.values[term] != 1 for term in e.terms))
            return holding == 2 or any(map(self._is_evidence, products))
        return 2 * holding >= max(4, len(legible))

    def _has_one_misreading(self, equation: Equation) -> bool:
        """Whether it is a product that one other digit, in its price or its result, would mend."""
        if equation.signs:
            return False
        first, second, result = (self.values[place] for place in equation.places)
        if not (first and second and result):
            return False
        wanted = (result, first * second), (first, result / second), (second, result / first)
        return any(_differ_by_a_digit(*pair) for pair in wanted)

    def _relations(self, result: int) -> Iterator[list[Equation]]:
        """Return the equations of each candidate formula for this column."""
        earlier = [column for column in self.columns if column < result]
        near = earlier[-REACH + 1 :]
        for pair in combinations(near, 2):
            yield from (self._across(result, pair, signs) for signs in ((), (1, 1), (1, -1)))
        for count in {3, 4, len(earlier) - 1, len(earlier)} & {*range(3, len(earlier) + 1)}:
            yield self._across(result, earlier[-count:], (1,) * count)
        for column in near[-2:]:
            yield from (self._balances(result, {column: sign}) for sign in (1, -1))
        for paid_in, paid_out in permutations(near[-2:], 2):
            yield self._balances(result, {paid_in: 1, paid_out: -1})
        yield self._balances(result, dict.fromkeys(near[-2:], 1))  # each has its own sign

    def _across(
        self, result: int, columns: Sequence[int], signs: tuple[int, ...]
    ) -> list[Equation]:
        rows = (Equation((r, result), tuple((r, c) for c in columns), signs) for r in self.rows)
        filled = (e for e in rows if all(place in self.values for place in e.places))
        return [e for e in filled if any(self.values[place] is not None for place in e.places)]

    def _is_filled(self, equation: Equation) -> bool:
        """Whether all its cells are filled, and at most one of them is no amount."""
        if not all(place in self.values for place in equation.places):
            return False
        return sum(self.values[place] is None for place in equation.places) < 2

    def _balances(self, result: int, signs: Mapping[int, int]) -> list[Equation]:
        """Return a running balance's equations.

        A balance may stand only after each day's entries.
        """
        equations, terms = [], dict[Place, int]()
        for row in self.rows:
            if terms:
                terms |= {(row, c): sign for c, sign in signs.items() if (row, c) in self.values}
            if (row, result) in self.values:
                if len(terms) > 1:
                    equations.append(Equation((row, result), tuple(terms), tuple(terms.values())))
                terms = {(row, result): 1}
        return equations

    def _totals(self) -> list[Equation]:
        """Return the totals' equations. A total is in the last row, or in one with fewer cells."""
        rows = [[*cells] for _, cells in groupby(sorted(self.values), lambda place: place[0])]
        sizes = {cells[0][0]: len(cells) for cells in rows}
        starts, found = dict.fromkeys(self.columns, 0), list[Equation]()
        for number, row in enumerate(self.rows[2:], 2):
            sums = [e for c in self.columns if (e := self._total((row, c), starts[c], found))]
            holding = [equation for equation in sums if self._is_evidence(equation)]
            stands_out = row == self.rows[-1] or sizes[row] < sizes[self.rows[number - 1]]
            is_total = len(holding) > 1 or (holding and stands_out)
            for equation in sums:
                if equation in holding or ((is_total or stands_out) and self._is_near(equation)):
                    found.append(equation)
                    starts[equation.result[1]] = row
        return found

    def _total(self, place: Place, start: int, earlier: list[Equation]) -> Equation | None:
        """Return a total's likeliest sum: of the cells since the last one, or of the totals."""
        row, column = place
        run = [(r, column) for r in self.rows if start <= r < row and (r, column) in self.values]
        totals = [equation.result for equation in earlier if equation.result[1] == column]
        # The first cell may be a year that heads the column, or the last total.
        sums = [Equation(place, tuple(t), (1,) * len(t)) for t in (run, run[1:], totals) if t[1:]]
        sums = [equation for equation in sums if self._is_filled(equation)]
        return max(sums, key=lambda e: (self._can_hold(e), self._is_near(e)), default=None)

    def _is_near(self, equation: Equation) -> bool:
        """Whether one wrong digit, or a lost decimal mark, would explain its error."""
        error, total = equation.error(self.values), self.values[equation.result]
        if error is None or not total or _digits(total) < MIN_TOTAL_DIGITS:
            return False
        # A round sum that is taken off, such as a deposit, is no error.
        if len(equation.terms) > 2 and _digits(error.normalize()) <= 1:
            return True
        terms = (self.values[term] or 0 for term in equation.terms)
        return any(error == -term * Decimal("0.99") for term in terms) or error == total * Decimal(
            "0.99"
        )
