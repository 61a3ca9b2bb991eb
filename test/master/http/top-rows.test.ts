import fc from 'fast-check';
import { topRows } from '../../../master/http/top-rows';

async function* stream(chunks) {
  yield* chunks;
}
const top = (...chunks) => topRows(stream(chunks), 1, new AbortController().signal);

test('the rankings equal a stable sort of the finite values, however the rows are chunked', async () => {
  const value = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.constantFrom(Infinity, -Infinity, NaN, 0.5));
  const results = fc.array(fc.array(value, { maxLength: 40, size: 'max' }), { maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(results, async (pieces) => {
      let id = 0;
      const chunks = pieces.map((values) => [values.map(() => id++), Float64Array.from(values)]);
      const rows = pieces.flat().map((each, i) => [i, each]);
      const finite = rows.filter(([, each]) => Number.isFinite(each));
      const shown = (some) => some.slice(0, 10).map((row) => row.map(String));
      expect(await top(...chunks)).toEqual({
        first: shown(rows),
        highest: shown(finite.toSorted((a, b) => b[1] - a[1])),
        lowest: shown(finite.toSorted((a, b) => a[1] - b[1])),
      });
    }),
  );
});

test('structured values have no ranking, and long ones are cut', async () => {
  const { first, highest } = await top([
    ['007', 'b'],
    [{ hops: [1, Infinity] }, 'x'.repeat(1000)],
  ]);
  expect(highest).toEqual([]);
  expect(first).toEqual([
    ['007', '{"hops":[1,"Infinity"]}'],
    ['b', `${'x'.repeat(300)}…`],
  ]);
});

test('bigints are ranked exactly', async () => {
  const { highest } = await top([
    ['a', 'b'],
    [2n ** 60n, 2n ** 60n + 1n],
  ]);
  expect(highest.map(([id]) => id)).toEqual(['b', 'a']);
});
