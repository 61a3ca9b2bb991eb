import fc from 'fast-check';
import { LONGEST_NUMBER, writeNumber } from '../../../shared/results/number-text';

function textOf(value: number): string {
  const bytes = Buffer.alloc(1 + LONGEST_NUMBER, '#');
  return bytes.toString('latin1', 1, writeNumber(bytes, 1, value));
}

function expectAsString(values: number[]): void {
  expect(values.filter((value) => textOf(value) !== String(value))).toEqual([]);
}

const withNeighbours = (value: number): number[] =>
  [-2, -1, 0, 1, 2].flatMap((steps) => [1, -1].map((sign) => sign * value * (1 + steps * 2 ** -53)));

test('numbers at and beside the powers of two and ten are written as String() writes them', () => {
  const exponents = Array.from({ length: 340 }, (_, i) => i - 200);
  const powers = exponents.flatMap((exponent) => [2 ** exponent, Number(`1e${exponent}`)]);
  expectAsString([0, -0, Number.MIN_VALUE, Number.MAX_VALUE, ...powers.flatMap(withNeighbours)]);
});

test('so are numbers of every length and size', () => {
  const decimal = fc
    .tuple(fc.bigInt(1n, 10n ** 17n), fc.integer({ min: 1, max: 17 }), fc.integer({ min: -50, max: 10 }))
    .map(([digits, length, exponent]) => Number(`${String(digits).slice(0, length)}e${exponent}`));
  expectAsString(fc.sample(decimal, { numRuns: 5000, seed: 1 }).flatMap(withNeighbours));
});

test('so are numbers that lie halfway between two shortest forms', () => {
  expectAsString(Array.from({ length: 2000 }, (_, i) => 2 ** (30 + (i % 20)) + i / 256));
});
