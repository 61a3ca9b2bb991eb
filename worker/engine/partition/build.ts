import type { PartitionStrategy } from '../../../shared/api/graph';
import { concatenated, gather } from '../../../shared/values/column';
import type { Partition } from '../../exchange/exchange';
import { cutIntoBlocks, type EdgeBlock } from '../../storage/blocks';
import {
  NEIGHBOR,
  ROW,
  type EdgeList,
  type Edges,
  type Route,
  type Slots,
  type Topology,
} from '../../storage/edges';
import { countBits, countInto, listBits } from '../../storage/index-set';
import { sortIntoRows } from './matrix';
import { placeEdges } from './placement';
import { rowLengths } from '../../storage/row-index';
import { packed } from '../../storage/values';
import type { VertexIndex } from '../../storage/vertices';

/** Shuffles edges to their partitions, and builds each partition's matrix and routing tables. */
export async function buildEdges(
  partition: Partition,
  index: VertexIndex,
  lists: Iterator<EdgeList>,
  strategy: PartitionStrategy,
): Promise<Pick<Edges, 'topology' | 'attrs'>> {
  const placed = await placeEdges(partition, lists, strategy, index.stride);
  const slots = assignSlots(partition, index, placed);
  const { offsets, columns, attrs } = sortIntoRows(placed, slots.numbers.length);
  const blocks = cutIntoBlocks(offsets, columns);
  let cut = 0;
  const blockAttrs =
    attrs && blocks.map(({ neighbors }) => packed(attrs.slice(cut, (cut += neighbors.length))));
  const links = await connect(partition, index, slots, blocks);
  const mirrorIds = await partition.swap((to) => gather(index.ids, links.routes[to].vertices));
  const ids = concatenated([index.ids, ...mirrorIds]);
  return { topology: { blocks, slots, ids, strategy, ...links }, attrs: blockAttrs };
}

/**
 * Finds the partition's slots, and rewrites the lists in terms of them. A bit for each vertex of the job, with a
 * running count for each word, does the work of a hash table in a fraction of the cache.
 */
function assignSlots(partition: Partition, { ids, stride }: VertexIndex, lists: EdgeList[]): Slots {
  const ownerWords = stride / 32;
  const touched = new Int32Array(partition.count * ownerWords);
  const ends = lists.flatMap(({ rows, columns }) => [rows, columns]);
  for (const vertices of ends) markAll(touched, vertices);
  const firstOwned = partition.number * stride;
  for (let vertex = firstOwned; vertex < firstOwned + ids.length; vertex++)
    touched[vertex >>> 5] |= 1 << vertex;

  const numbers = new Uint32Array(touched.reduce((count, bits) => count + countBits(bits), 0));
  const starts = new Uint32Array(partition.count);
  const counts = new Uint32Array(partition.count);
  const firstSlots = new Uint32Array(touched.length);
  let slot = 0;
  for (const owner of new Set([partition.number, ...starts.keys()])) {
    starts[owner] = slot;
    for (let word = owner * ownerWords; word < (owner + 1) * ownerWords; word++) {
      firstSlots[word] = slot;
      slot = listBits(touched[word], word * 32, numbers, slot);
    }
    counts[owner] = slot - starts[owner];
  }
  for (const vertices of ends) rewriteAsSlots(vertices, touched, firstSlots);
  return { numbers, starts, counts };
}

function markAll(touched: Int32Array, vertices: Uint32Array): void {
  for (let i = 0; i < vertices.length; i++) touched[vertices[i] >>> 5] |= 1 << vertices[i];
}

function rewriteAsSlots(vertices: Uint32Array, touched: Int32Array, firstSlots: Uint32Array): void {
  for (let i = 0; i < vertices.length; i++) {
    const word = vertices[i] >>> 5;
    vertices[i] = firstSlots[word] + countBits(touched[word] & ~(-1 << vertices[i]));
  }
}

/** Tells each owner which of its vertices have edges here. That gives the owners their routes and degrees. */
export async function connect(
  partition: Partition,
  { ids, stride }: VertexIndex,
  slots: Slots,
  blocks: EdgeBlock[],
): Promise<Pick<Topology, 'neighborCounts' | 'routes' | 'rowDegrees' | 'neighborDegrees'>> {
  const rowCounts = rowLengths(blocks, slots.numbers.length);
  const neighborCounts = new Uint32Array(slots.numbers.length);
  for (const { neighbors } of blocks) countInto(neighborCounts, neighbors);

  const reports = await partition.swap((owner) =>
    [slots.numbers, rowCounts, neighborCounts].map((bySlot) =>
      bySlot.subarray(slots.starts[owner], slots.starts[owner] + slots.counts[owner]),
    ),
  );
  const rowDegrees = new Uint32Array(ids.length);
  const neighborDegrees = new Uint32Array(ids.length);
  const firstOwned = partition.number * stride;
  const routes = reports.map(([numbers, asRow, asNeighbor]): Route => {
    const vertices = new Uint32Array(numbers.length);
    const sides = new Uint8Array(numbers.length);
    for (let i = 0; i < numbers.length; i++) {
      const vertex = (vertices[i] = numbers[i] - firstOwned);
      rowDegrees[vertex] += asRow[i];
      neighborDegrees[vertex] += asNeighbor[i];
      sides[i] = (asRow[i] > 0 ? ROW : 0) | (asNeighbor[i] > 0 ? NEIGHBOR : 0);
    }
    return { vertices, sides };
  });
  // A partition reads its own vertices in place.
  routes[partition.number] = { vertices: new Uint32Array(0), sides: new Uint8Array(0) };
  return { neighborCounts, routes, rowDegrees, neighborDegrees };
}
