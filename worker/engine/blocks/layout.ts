// Brings each vertex's edges to its owner. This skips the sorting and the blocks of a stored graph, which would take
// three times as long, and is done again after a recovery.
import type { EdgeLayout } from '../../../shared/api/blocks';
import { copyValue } from '../../../shared/values/copy';
import type { Edges, Slots, Topology } from '../../storage/edges';
import { startsOf } from '../../storage/index-set';
import { rowLengths } from '../../storage/row-index';
import { lookUpAll } from '../load/look-up';
import type { IndexedPartition } from '../partition/indexed';
import { TouchedVertices } from '../partition/touched';
import { appendRows, appendTransposed, attrsFor, type Matrix, type RowsWithAttrs } from './adjacency';
import { stretchOf } from './columns';

export interface LayoutPlan {
  layout: EdgeLayout;
  attrs: boolean;
  mergeAttrs?: (a: unknown, b: unknown) => unknown;
}

/** A share's slots, and for each partition the own vertices that it mirrors. */
export interface SlotSpace {
  slots: Slots;
  routes: Uint32Array[];
}

/** The ends at which an edge is listed. */
interface Ends {
  atRow: boolean;
  atNeighbor: boolean;
}

export function isAsStored({ topology, flipped }: Edges, layout: EdgeLayout): boolean {
  const byDestination = !flipped && topology.strategy === 'EdgePartitionByDestination';
  return layout === 'stored' || (layout === 'byDestination' && byDestination);
}

/** The own vertices' rows, with the sources as neighbors. */
export async function gatherRows(
  partition: IndexedPartition,
  { topology, flipped }: Edges,
  blocks: readonly RowsWithAttrs[],
  plan: LayoutPlan,
): Promise<SlotSpace & { matrix: Matrix }> {
  const ownCount = partition.index.ids.length;
  const bothWays = plan.layout !== 'byDestination';
  const ends = { atRow: bothWays || !flipped, atNeighbor: bothWays || flipped };
  const isBoxed = (await partition.share(blocks.some(({ attrs }) => Array.isArray(attrs)))).includes(true);

  // The mirrors' rows are filled like the own ones, behind which they lie, and then go to their owners.
  const offsets = startsOf(lengthsOf(topology, ends));
  const all: Matrix = { offsets, neighbors: new Uint32Array(offsets.at(-1)!) };
  if (plan.attrs) all.attrs = attrsFor(all.neighbors.length, isBoxed);
  const next = offsets.slice();
  if (ends.atRow) for (const block of blocks) appendRows(block, next, all);
  if (ends.atNeighbor) for (const block of blocks) appendTransposed(block, next, all);
  lookUpAll(all.neighbors.subarray(offsets[ownCount]), topology.slots.numbers);
  const arrived = await sendMirrorRows(partition, topology, all);

  const touched = new TouchedVertices(partition, partition.index);
  touched.addAll(topology.slots.numbers);
  for (const { neighbors } of arrived) touched.addAll(neighbors);
  const slots = touched.assignSlots();
  const newSlots = topology.slots.numbers.slice();
  touched.rewrite(newSlots);
  const edgeCount = offsets[ownCount];
  const matrix: Matrix = {
    offsets: new Uint32Array(slots.numbers.length + 1).fill(edgeCount),
    neighbors: all.neighbors.subarray(0, edgeCount),
    attrs: all.attrs && stretchOf(all.attrs, 0, edgeCount),
  };
  matrix.offsets.set(offsets.subarray(0, ownCount));
  lookUpAll(matrix.neighbors, newSlots);
  for (const rows of arrived) {
    touched.rewrite(rows.neighbors);
    appendRows(rows, next, matrix);
  }
  const routes = await routesFor(partition, slots);
  return { slots, routes, matrix: plan.layout === 'simple' ? simplified(matrix, plan.mergeAttrs) : matrix };
}

/** By slot. An own row has room for the edges of all partitions, and a mirror's for those here. */
function lengthsOf(topology: Topology, { atRow, atNeighbor }: Ends): Uint32Array {
  const { blocks, slots, neighborCounts, rowDegrees, neighborDegrees } = topology;
  const asRow = atRow ? rowLengths(blocks, slots.numbers.length) : new Uint32Array(slots.numbers.length);
  if (atRow) asRow.set(rowDegrees);
  if (!atNeighbor) return asRow;
  const lengths = neighborCounts.get().slice();
  lengths.set(neighborDegrees);
  for (let slot = 0; slot < lengths.length; slot++) lengths[slot] += asRow[slot];
  return lengths;
}

/** What arrives has own slots as its rows. It is good until the next exchange. */
async function sendMirrorRows(
  partition: IndexedPartition,
  { slots, routes }: Topology,
  { offsets, neighbors, attrs }: Matrix,
): Promise<RowsWithAttrs[]> {
  const parcels = await partition.lend((owner) => {
    const first = slots.starts[owner];
    const end = first + (owner === partition.number ? 0 : slots.counts[owner]);
    const [firstEdge, endEdge] = [offsets[first], offsets[end]];
    const ends = offsets.slice(first + 1, end + 1);
    for (let i = 0; i < ends.length; i++) ends[i] -= firstEdge;
    return [
      ends,
      neighbors.subarray(firstEdge, endEdge),
      attrs && stretchOf(attrs, firstEdge, endEdge),
    ] as const;
  });
  return parcels.map(([ends, neighbors, attrs], from) => ({
    rows: routes[from].vertices,
    ends,
    neighbors,
    attrs,
  }));
}

async function routesFor(partition: IndexedPartition, slots: Slots): Promise<Uint32Array[]> {
  const { number, index } = partition;
  return partition.swap((owner) => {
    const first = slots.starts[owner];
    const route = slots.numbers.slice(first, first + (owner === number ? 0 : slots.counts[owner]));
    for (let i = 0; i < route.length; i++) route[i] -= owner * index.stride;
    return route;
  });
}

/** Drops loops and repeated neighbors, in place. */
function simplified(matrix: Matrix, merge: LayoutPlan['mergeAttrs']): Matrix {
  const { offsets, neighbors, attrs } = matrix;
  const keptUpTo = new Uint32Array(offsets.length - 1);
  for (let row = 0, first = 0; row < keptUpTo.length; row++) {
    const end = offsets[row + 1];
    offsets[row + 1] = attrs
      ? mergeRepeats(matrix, row, first, end, keptUpTo, merge)
      : dropRepeats(neighbors, row, offsets[row], first, end, keptUpTo);
    first = end;
  }
  const kept = offsets[keptUpTo.length];
  return { offsets, neighbors: neighbors.subarray(0, kept), attrs: attrs && stretchOf(attrs, 0, kept) };
}

// These two move the row's edges `first..end` to where the row now starts, and return where it ends.

/** `lastRows` holds, by slot, one more than the last row that had it. */
function dropRepeats(
  neighbors: Uint32Array,
  row: number,
  kept: number,
  first: number,
  end: number,
  lastRows: Uint32Array,
): number {
  lastRows[row] = row + 1;
  for (let edge = first; edge < end; edge++) {
    const neighbor = neighbors[edge];
    neighbors[kept] = neighbor;
    // Without a branch, which the processor could not predict.
    kept += (lastRows[neighbor] - row - 1) >>> 31;
    lastRows[neighbor] = row + 1;
  }
  return kept;
}

/** `keptUpTo` holds, by slot, one more than where it was last kept. */
function mergeRepeats(
  { offsets, neighbors, attrs }: Matrix,
  row: number,
  first: number,
  end: number,
  keptUpTo: Uint32Array,
  merge: LayoutPlan['mergeAttrs'],
): number {
  let kept = offsets[row];
  for (let edge = first; edge < end; edge++) {
    const neighbor = neighbors[edge];
    if (keptUpTo[neighbor] > offsets[row]) {
      const at = keptUpTo[neighbor] - 1;
      if (merge) attrs![at] = merge(copyValue(attrs![at]), copyValue(attrs![edge]));
    } else if (neighbor !== row) {
      attrs![kept] = attrs![edge];
      neighbors[kept++] = neighbor;
      keptUpTo[neighbor] = kept;
    }
  }
  return kept;
}
