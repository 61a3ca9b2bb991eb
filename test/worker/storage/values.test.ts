import { packed, scatterValues, unpacked, ValuesBuilder } from '../../../worker/storage/values';

test('flat records of numbers become a column for each field, and come back exactly', () => {
  const records = [
    { distance: -0, 'from "x"': 3 },
    { distance: NaN, 'from "x"': Infinity },
  ];
  const values = packed(records);
  expect(values).toEqual({
    fields: ['distance', 'from "x"'],
    columns: [Float64Array.of(-0, NaN), Float64Array.of(3, Infinity)],
    length: 2,
  });
  expect(unpacked(values)).toEqual(records);
});

test.each([
  ['another order of keys', { b: 1, a: 2 }],
  ['a missing field', { a: 1 }],
  ['a further field', { a: 1, b: 2, c: 3 }],
  ['a field that is no number', { a: 1, b: null }],
  ['no prototype', Object.assign(Object.create(null), { a: 1, b: 2 })],
  ['a number', 5],
  ['an array', [1, 2]],
])('a value with %s is kept as it is among records', (_, odd) => {
  const builder = new ValuesBuilder(3);
  [{ a: 1, b: 2 }, odd, { a: 3, b: 4 }].forEach((value, index) => builder.set(index, value));
  const values = builder.build();
  expect(values).toEqual([{ a: 1, b: 2 }, odd, { a: 3, b: 4 }]);
  expect(values[1]).toBe(odd);
  expect(packed(values)).toBe(values);
});

test('a field named __proto__ stays a field', () => {
  const [value] = unpacked(packed([JSON.parse('{"__proto__":1}')]));
  expect(Object.entries(value)).toEqual([['__proto__', 1]]);
});

test('records of two shapes can be scattered together', () => {
  const values = scatterValues(packed([{ a: 1 }, { a: 2 }]), Uint32Array.of(0), packed([{ b: 9 }]));
  expect(unpacked(values)).toEqual([{ b: 9 }, { a: 2 }]);
});
