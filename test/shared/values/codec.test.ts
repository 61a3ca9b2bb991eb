import fc from 'fast-check';
import { copyValue } from '../../../shared/values/copy';
import { decodeValue } from '../../../shared/values/decode';
import { byteLength, encodeValue } from '../../../shared/values/encode';
import { toJson } from '../../../shared/values/json';
import { sameValue } from '../../../shared/values/same';

const values = fc.anything({
  withBigInt: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withTypedArray: true,
  stringUnit: 'binary',
});
const settings = { seed: 7, numRuns: 500 };
const roundTrip = (value) => decodeValue(Buffer.concat(encodeValue(value)));

test('every value comes back exactly, from its binary form and from a copy', () =>
  fc.assert(
    fc.property(values, (value) => {
      // The printed form tells −0 from 0, and keeps the order of members.
      expect(fc.stringify(roundTrip(value))).toBe(fc.stringify(value));
      expect(fc.stringify(copyValue(value))).toBe(fc.stringify(value));
      expect(sameValue(value, copyValue(value))).toBe(true);
    }),
    settings,
  ));

test('values that a callback could tell apart are not the same', () => {
  const distinct = [
    0,
    -0,
    '0',
    [0],
    [0, 0],
    Int8Array.of(0),
    Uint8Array.of(0),
    { a: 1, b: 2 },
    { b: 2, a: 1 },
    null,
  ];
  distinct.push(
    new Set([1, 2]),
    new Set([2, 1]),
    new Map([[1, 2]]),
    new Map([[1, 3]]),
    new Date(0),
    new Date(1),
  );
  for (const a of distinct) for (const b of distinct) expect(sameValue(a, b)).toBe(Object.is(a, b));
});

test('a lone surrogate, a key named __proto__ and large values survive', () => {
  const odd = [
    '\ud800x',
    JSON.parse('{"__proto__":1}'),
    'é'.repeat(3e6),
    new Float64Array(1e5).map((_, i) => i / 7),
  ];
  expect(sameValue(roundTrip(odd), odd)).toBe(true);
});

test('repetitive values are compressed', () => {
  const records = Array.from({ length: 1000 }, (_, i) => ({ city: 'Trondheim', kind: i % 3 }));
  expect(byteLength(encodeValue(records))).toBeLessThan(toJson(records).length / 20);
  expect(roundTrip(records)).toEqual(records);
});

test('more than a buffer can hold is refused', () => {
  const gibibyte = Array(64).fill(new Uint8Array(2 ** 24));
  expect(byteLength(encodeValue(Array(3).fill(gibibyte)))).toBeGreaterThan(3 * 2 ** 30);
  expect(() => encodeValue(Array(5).fill(gibibyte))).toThrow('5.0 GiB in one piece, and the limit is 4 GiB');
});

test('format 1 is read, and a later format or a cut value is refused', () => {
  // The header, then an array (17) of 3: the integer 5 (10), the text (11) "a" of 1 byte, and null (3).
  const stored = Buffer.from([1, 0, 0, 0, 0, 0, 0, 0, 17, 3, 10, 11, 1, 97, 3]);
  expect(decodeValue(stored)).toEqual([5, 'a', null]);
  expect(() => decodeValue(stored.subarray(0, -1))).toThrow('cut short');
  expect(() => decodeValue(Buffer.from([2, ...stored.subarray(1)]))).toThrow('format 2');
});
