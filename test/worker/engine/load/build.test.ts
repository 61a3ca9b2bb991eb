import { buildEdges } from '../../../../worker/engine/partition/build';
import { PagePool } from '../../../../worker/engine/partition/page-pool';
import { Spool } from '../../../../worker/engine/partition/spool';
import type { EdgeList } from '../../../../worker/storage/edges';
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

function built(listsBySender: EdgeList[][]) {
  const parts = partitionsOf(listsBySender.length).map((partition) => {
    const ids = Float64Array.from(everyIndex(STRIDE), (index) => partition.number * STRIDE + index);
    const lists = listsBySender[partition.number];
    return buildEdges(
      partition,
      { ids, idKind: 'number', stride: STRIDE },
      lists.values(),
      'EdgePartitionByDestination',
    );
  });
  return Promise.all(parts);
}

test('rows are sorted by slot, and parallel edges by sender and then in order, over several rounds and ranges', async () => {
  // An edge's attr is its position in these arrays.
  const [sources, destinations] = [new Uint32Array(300_000), new Uint32Array(300_000)];
  for (let edge = 0, state = 1; edge < sources.length; edge++) {
    state = (state * 48271) % 2147483647;
    sources[edge] = state & (state >> 9) & (2 * STRIDE - 1);
    destinations[edge] = (state >> 13) & (state >> 18) & (2 * STRIDE - 1);
  }
  const positions = Float64Array.from(sources.keys());
  const listOf = (start: number, end: number) => ({
    rows: destinations.subarray(start, end),
    neighbors: sources.subarray(start, end),
    attrs: positions.subarray(start, end),
  });
  const parts = await built([[listOf(0, 270_000), listOf(270_000, 280_000)], [listOf(280_000, 300_000)]]);
  parts.forEach(({ topology: { blocks, ids }, attrs }, owner) => {
    const slot = (number: number) => number ^ (owner * STRIDE);
    const key = (src: number, dst: number, position: number) =>
      (slot(dst) * 2 * STRIDE + slot(src)) * 2 ** 20 + position;
    const own = positions.filter((position) => slot(destinations[position]) < STRIDE);
    const expected = own.map((position) => key(sources[position], destinations[position], position)).sort();
    const found = [];
    blocks.forEach(({ rows, ends, neighbors }, block) => {
      for (let i = 0, edge = 0; i < rows.length; i++)
        for (; edge < ends[i]; edge++)
          found.push(key(ids[neighbors[edge]], ids[rows[i]], attrs[block].values[edge]));
    });
    expect(found.length).toBe(expected.length);
    expect(found.findIndex((each, i) => each !== expected[i])).toBe(-1);
  });
});

test('edges without attrs get 1 beside those with numbers or other values', async () => {
  const edge = (src: number, attrs?: Float64Array | unknown[]) => ({
    rows: Uint32Array.of(0),
    neighbors: Uint32Array.of(src),
    attrs,
  });
  const [part] = await built([
    [edge(5), edge(4, Float64Array.of(2))],
    [edge(3), edge(2, [Uint8Array.of(7)]), edge(1, Float64Array.of(3))],
  ]);
  expect(edgesIn(part).map(([, , attr]) => attr)).toEqual([3, Uint8Array.of(7), 1, 2, 1]);
});
