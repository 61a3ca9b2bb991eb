import fc from 'fast-check';
import type { IdKind, VertexId } from '../../../shared/ids';
import { idOrder } from '../../../worker/engine/sort';

const byBytes = (a: VertexId, b: VertexId): number =>
  Buffer.compare(Buffer.from(`${a}`), Buffer.from(`${b}`));
const byValue = (a: VertexId, b: VertexId): number => Number(BigInt(a) - BigInt(b)) || byBytes(a, b);

const awkwardText = fc.string({ unit: fc.constantFrom(...'\0abÿĀ\uffff😀'), maxLength: 9 });
const IDS: [string, IdKind, fc.Arbitrary<VertexId>][] = [
  ['small numbers', 'number', fc.nat(3000)],
  ['numbers of any size and sign', 'number', fc.maxSafeInteger()],
  [
    'integers too long for a number',
    'digits',
    fc.bigInt(-5000n, 5000n).map((n) => `${n * 7n + (n % 3n) * 2n ** 63n}`),
  ],
  ['integers in several spellings', 'digits', fc.stringMatching(/^[-+]?0{0,2}[0-9]$/)],
  ['texts', 'text', awkwardText],
  ['texts that start alike', 'text', awkwardText.map((text) => `user-${text}`)],
];

test.each(IDS)('thousands of rows are put in order by one or two columns of %s', (_name, kind, id) => {
  const compare = kind === 'text' ? byBytes : byValue;
  const [first, second] = [1, 2].map((seed) => fc.sample(id, { numRuns: 4200, seed }));
  const columns = [first, second].map((ids) => (kind === 'number' ? Float64Array.from(ids) : ids));
  const byFirst = [...first.keys()].sort((a, b) => compare(first[a], first[b]));
  const byBoth = byFirst.toSorted((a, b) => compare(first[a], first[b]) || compare(second[a], second[b]));
  expect([...idOrder(columns.slice(0, 1), kind)]).toEqual(byFirst);
  expect([...idOrder(columns, kind)]).toEqual(byBoth);
});
