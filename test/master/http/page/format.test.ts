import { bytes, duration, roundedText } from '../../../../master/http/page/format';

test.each([
  ['0.000006331103080253', '6.33e-6'],
  ['-0.123456', '-0.123'],
  ['123456.789', '123456.8'],
  ['9007199254740991', '9007199254740991'],
  ['"Infinity"', 'Infinity'],
  ['{"10.12345":[2.71828,"v1.23456"]}', '{"10.12345":[2.72,"v1.23456"]}'],
])('the value %s is labelled %s', (json, label) => {
  expect(roundedText(json, 3)).toBe(label);
});

test('an amount that rounds up moves to the next unit', () => {
  expect([999, 999_700].map(bytes)).toEqual(['999 B', '1 MB']);
  expect([999.7, 59_990, 3_599_900].map(duration)).toEqual(['1 s', '1 min 0 s', '1 h 0 min']);
});
