import { Readable } from 'node:stream';
import fc from 'fast-check';
import { topRows } from '../../cli/top';

async function top(chunks: unknown[][][], count: number, columns = ['id', 'value']): Promise<unknown[]> {
  const ids: unknown[] = [];
  for await (const chunk of topRows(columns, Readable.from(chunks), count)) ids.push(...chunk[0]);
  return ids;
}

test('gives the rows that a stable sort of everything would', async () => {
  const batches = fc.array(fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 1 }));
  const property = fc.asyncProperty(batches, fc.integer({ min: 1, max: 12 }), async (values, count) => {
    let id = 0;
    const chunks = values.map((batch) => [batch.map(() => id++), batch]);
    const sorted = [...values.flat().entries()].sort(([, a], [, b]) => b - a);
    expect(await top(chunks, count)).toEqual(sorted.slice(0, count).map(([position]) => position));
  });
  await fc.assert(property, { seed: 1 });
});

test('ranks bigints exactly and NaN last, and refuses other values', async () => {
  const values = [NaN, 2n ** 60n, 2n ** 60n + 1n, -1];
  expect(await top([[[0, 1, 2, 3], values]], 4)).toEqual([2, 1, 3, 0]);
  await expect(top([[[0], ['text']]], 1)).rejects.toThrow('--top ranks numbers');
});

test('ranks by `value`, or else by the last column, and empty cells last', async () => {
  const chunk = [
    [0, 1, 2],
    [5, null, 7],
    [3, 9, 1],
  ];
  expect(await top([chunk], 3, ['n', 'value', 'x'])).toEqual([2, 0, 1]);
  expect(await top([chunk], 3, ['n', 'size', 'x'])).toEqual([1, 0, 2]);
});
