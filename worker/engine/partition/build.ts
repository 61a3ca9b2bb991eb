import type { PartitionStrategy } from '../../../shared/api/graph';
import { concatenated, gather } from '../../../shared/values/column';
import type { Partition } from '../../exchange/exchange';
import type { EdgeBlock } from '../../storage/blocks';
import {
  NEIGHBOR,
  ROW,
  type EdgeList,
  type Edges,
  type Route,
  type Slots,
  type Topology,
} from '../../storage/edges';
import { countInto } from '../../storage/index-set';
import { rowLengths } from '../../storage/row-index';
import { spillableWords } from '../../storage/spillable';
import type { VertexIndex } from '../../storage/vertices';
import { EdgeQueue, ListBuffer } from './edge-queue';
import { EdgeSorter } from './edge-sort';
import { buildBlocks, type Selection } from './row-ranges';
import { placeEdges, placement } from './placement';
import { PagePool } from './page-pool';
import { TouchedVertices } from './touched';

export interface BuildOptions {
  /** The pool that the lists are read from, so that the build takes over each page as it comes free. */
  pool?: PagePool;
  /** Sees some whole rows at a time, by slot and sorted, and returns the edges to keep. */
  select?: Selection;
}

/**
 * Shuffles edges to their partitions, and builds each partition's blocks and routing tables. The lists may have any
 * length, and each is copied before the next is asked for.
 */
export async function buildEdges(
  partition: Partition,
  index: VertexIndex,
  lists: Iterator<EdgeList>,
  strategy: PartitionStrategy,
  { pool = new PagePool(), select }: BuildOptions = {},
): Promise<Pick<Edges, 'topology' | 'attrs'>> {
  const scratch = { pool, buffer: new ListBuffer(), sorter: new EdgeSorter() };
  const touched = new TouchedVertices(partition, index);
  const bySender = Array.from({ length: partition.count }, () => new EdgeQueue(pool));
  const targetOf = placement(strategy, partition.count, index.stride);
  await placeEdges(partition, lists, targetOf, scratch, (list, from) => {
    touched.add(list);
    bySender[from].push(list);
  });
  const slots = touched.assignSlots();
  const { blocks, attrs } = buildBlocks(bySender, touched, slots.numbers.length, scratch, select);
  const links = await connect(partition, index, slots, blocks);
  const mirrorIds = await partition.lend((to) => gather(index.ids, links.routes[to].vertices));
  const ids = concatenated([index.ids, ...mirrorIds]);
  return { topology: { blocks, slots, ids, strategy, ...links }, attrs };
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
  return { neighborCounts: spillableWords(neighborCounts), routes, rowDegrees, neighborDegrees };
}
