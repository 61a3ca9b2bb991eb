import { buildEdges } from '../../../../worker/engine/partition/build';
import { PagePool, Spool } from '../../../../worker/engine/partition/spool';
import { everyIndex } from '../../../../worker/storage/index-set';
import { edgesIn, partitionsOf } from './load-files';

test('a pool that shrinks gives its memory back and keeps what is still to be read', () => {
  const pool = new PagePool();
  const [kept, read] = [new Spool(pool), new Spool(pool)];
  const words = everyIndex(500_000);
  for (let first = 0; first < words.length; first += 10_000) {
    kept.write(words.subarray(first, first + 10_000));
    read.write(new Uint32Array(70_000));
  }
  expect(pool.byteLength).toBe(16 * 2 ** 20);
  read.read(new Uint32Array(3_500_000));
  pool.shrink();
  expect(pool.byteLength).toBe(4 * 2 ** 20);
  read.write(new Uint32Array(1_000_000));
  expect(Buffer.from(kept.read(new Uint32Array(words.length)).buffer).equals(Buffer.from(words.buffer))).toBe(
    true,
  );
});

// A vertex's id is its number, so that the expected order is that of a plain stable sort.
const STRIDE = 4096;

async function built(
  listsBySender: { rows: number[]; neighbors: number[]; attrs?: Float64Array | unknown[] }[][],
) {
  const parts = partitionsOf(listsBySender.length).map((partition) => {
    const ids = Float64Array.from(everyIndex(STRIDE), (index) => partition.number * STRIDE + index);
    const lists = listsBySender[partition.number].map(({ rows, neighbors, attrs }) => ({
      rows: Uint32Array.from(rows),
      neighbors: Uint32Array.from(neighbors),
      attrs,
    }));
    return buildEdges(
      partition,
      { ids, idKind: 'number', stride: STRIDE },
      lists.values(),
      'EdgePartitionByDestination',
    );
  });
  return (await Promise.all(parts)).map(edgesIn);
}

test('rows are sorted by slot, and parallel edges by sender and then in order, over several rounds and ranges', async () => {
  let state = 1;
  const vertex = () => Math.floor(((state = (state * 48271) % 2147483647) / 2147483647) ** 4 * 2 * STRIDE);
  const edges = Array.from({ length: 300_000 }, (_, attr) => [vertex(), vertex(), attr]);
  const listOf = (start: number, end: number) => {
    const [neighbors, rows, attrs] = [0, 1, 2].map((field) =>
      edges.slice(start, end).map((edge) => edge[field]),
    );
    return { rows, neighbors, attrs: Float64Array.from(attrs) };
  };
  const parts = await built([[listOf(0, 270_000), listOf(270_000, 280_000)], [listOf(280_000, 300_000)]]);
  parts.forEach((part, owner) => {
    const slot = (number: number) => number ^ (owner * STRIDE);
    const expected = edges
      .filter(([, dst]) => slot(dst) < STRIDE)
      .sort((a, b) => a[1] - b[1] || slot(a[0]) - slot(b[0]));
    expect(part.length).toBe(expected.length);
    expect(part.findIndex((edge, i) => edge.some((field, j) => field !== expected[i][j]))).toBe(-1);
  });
});

test('edges without attrs get 1 beside those with numbers or other values', async () => {
  const edge = (src: number, attrs?: Float64Array | unknown[]) => ({ rows: [0], neighbors: [src], attrs });
  const [part] = await built([
    [edge(5), edge(4, Float64Array.of(2))],
    [edge(3), edge(2, [Uint8Array.of(7)]), edge(1, Float64Array.of(3))],
  ]);
  expect(part.map(([, , attr]) => attr)).toEqual([3, Uint8Array.of(7), 1, 2, 1]);
});
