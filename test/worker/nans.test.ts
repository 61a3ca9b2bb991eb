import { findNaNs, warningOf } from '../../worker/task/output/nans';

const warningFor = (...parts: unknown[][]) => warningOf(parts.map(findNaNs))?.split(':')[0];

test('a field that is NaN in every part of a result is named', () => {
  const parts = [[{ share: NaN, rank: NaN, degree: 1 }], [{ share: 1, rank: NaN, degree: 2 }]];
  expect(warningFor(...parts)).toBe('the field "rank" is NaN in every value of the result');
});

test('a result that holds nothing but NaN is named as a whole', () => {
  expect(warningFor([NaN, [NaN]], [{ rank: NaN }])).toBe('every value of the result is NaN');
});

test('a result with some NaN, or without rows, gets no warning', () => {
  expect(warningFor([{ rank: NaN }, null])).toBeUndefined();
  expect(warningFor([{ rank: NaN }], [{ rank: 1 }])).toBeUndefined();
  expect(warningFor()).toBeUndefined();
});
