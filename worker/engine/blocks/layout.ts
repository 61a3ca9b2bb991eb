// Brings each vertex's edges to its owner. This skips the sorting and the blocks of a stored graph, which would take
// three times as long, and is done again after a recovery.
import type { EdgeLayout } from '../../../shared/api/blocks';
import { copyValue } from '../../../shared/values/copy';
import type { Column } from '../../../shared/values/column';
import { LIST_EDGES, type Edges, type Slots } from '../../storage/edges';
import { longestBlock } from '../../storage/blocks';
import { startsOf } from '../../storage/index-set';
import type { IndexedPartition } from '../partition/indexed';
import { TouchedVertices } from '../partition/touched';
import { attrsFor, type Matrix, type RowsWithAttrs } from './adjacency';
import { stretchOf } from './columns';
import type { Courier } from './courier';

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
  courier: Courier,
  edges: Edges,
  blocks: readonly RowsWithAttrs[],
  plan: LayoutPlan,
): Promise<SlotSpace & { matrix: Matrix }> {
  const { index } = partition;
  const bothWays = plan.layout !== 'byDestination';
  const ends = { atRow: bothWays || !edges.flipped, atNeighbor: bothWays || edges.flipped };
  const isBoxed = (await partition.share(blocks.some(({ attrs }) => Array.isArray(attrs)))).includes(true);
  const rows = new RowFiller(edges, ends, plan.attrs, isBoxed);
  for (let block = 0, anyLeft = true; anyLeft;) {
    while (block < blocks.length && rows.leavingCount < LIST_EDGES) rows.add(blocks[block++]);
    const [addresses, ...columns] = rows.takeLeaving();
    const [slots, neighbors, attrs] = await courier.send('the layout', addresses, columns);
    rows.receive(slots, neighbors, attrs);
    anyLeft = (await partition.share(block < blocks.length)).includes(true);
  }

  const touched = new TouchedVertices(partition, index);
  touched.addAll(rows.neighbors);
  const slots = touched.assignSlots();
  touched.rewrite(rows.neighbors);
  const offsets = new Uint32Array(slots.numbers.length + 1).fill(rows.neighbors.length);
  offsets.set(rows.offsets);
  const matrix = { offsets, neighbors: rows.neighbors, attrs: rows.attrs };

  const mirrored = await partition.swap((owner) =>
    slots.numbers.slice(slots.starts[owner], slots.starts[owner] + slots.counts[owner]),
  );
  const routes = mirrored.map((numbers, holder) =>
    holder === partition.number ? new Uint32Array(0) : numbers.map((number) => number % index.stride),
  );
  return { slots, routes, matrix: plan.layout === 'simple' ? simplified(matrix, plan.mergeAttrs) : matrix };
}

/** Fills the own vertices' rows with addresses, and sets aside the entries of other owners' rows. */
class RowFiller {
  readonly offsets: Uint32Array;
  readonly neighbors: Uint32Array;
  readonly attrs?: Column;
  leavingCount = 0;
  private readonly next: Uint32Array;
  private readonly addresses: Uint32Array;
  private readonly leaving: { rows: Uint32Array; neighbors: Uint32Array; attrs?: Column };

  constructor(
    { topology }: Edges,
    private readonly ends: Ends,
    hasAttrs: boolean,
    isBoxed: boolean,
  ) {
    const { rowDegrees, neighborDegrees, blocks, slots } = topology;
    this.addresses = slots.numbers;
    this.offsets = startsOf(
      rowDegrees.map(
        (degree, slot) => (ends.atRow ? degree : 0) + (ends.atNeighbor ? neighborDegrees[slot] : 0),
      ),
    );
    this.next = this.offsets.slice(0, -1);
    const edgeCount = this.offsets[rowDegrees.length];
    this.neighbors = new Uint32Array(edgeCount);
    this.attrs = hasAttrs ? attrsFor(edgeCount, isBoxed) : undefined;
    const room = (blocks.length > 1 ? LIST_EDGES : 0) + 2 * longestBlock(blocks);
    const attrs = hasAttrs ? attrsFor(room, isBoxed) : undefined;
    this.leaving = { rows: new Uint32Array(room), neighbors: new Uint32Array(room), attrs };
  }

  add({ rows, ends, neighbors, attrs }: RowsWithAttrs): void {
    const { atRow, atNeighbor } = this.ends;
    for (let i = 0, edge = 0; i < rows.length; i++) {
      for (const row = rows[i], end = ends[i]; edge < end; edge++) {
        if (atRow) this.list(row, neighbors[edge], attrs, edge);
        if (atNeighbor) this.list(neighbors[edge], row, attrs, edge);
      }
    }
  }

  takeLeaving(): [Uint32Array, Uint32Array] | [Uint32Array, Uint32Array, Column] {
    const { rows, neighbors, attrs } = this.leaving;
    const count = this.leavingCount;
    this.leavingCount = 0;
    const ends = [rows.subarray(0, count), neighbors.subarray(0, count)] as const;
    return attrs ? [...ends, stretchOf(attrs, 0, count)] : [...ends];
  }

  receive(rows: Uint32Array, neighbors: Uint32Array, attrs?: Column): void {
    for (let i = 0; i < rows.length; i++) {
      const at = this.next[rows[i]]++;
      this.neighbors[at] = neighbors[i];
      if (attrs) this.attrs![at] = attrs[i];
    }
  }

  private list(row: number, neighbor: number, attrs: Column | undefined, edge: number): void {
    const { addresses, next, leaving } = this;
    if (row < next.length) {
      const at = next[row]++;
      this.neighbors[at] = addresses[neighbor];
      if (attrs) this.attrs![at] = attrs[edge];
    } else {
      const at = this.leavingCount++;
      leaving.rows[at] = addresses[row];
      leaving.neighbors[at] = addresses[neighbor];
      if (attrs) leaving.attrs![at] = attrs[edge];
    }
  }
}

/** Drops loops and repeated neighbors, in place. */
function simplified({ offsets, neighbors, attrs }: Matrix, merge: LayoutPlan['mergeAttrs']): Matrix {
  // By slot, the number of entries that were kept when it was last met. Within one row that exceeds the row's start.
  const keptUpTo = new Uint32Array(offsets.length - 1);
  let kept = 0;
  for (let row = 0, edge = 0; row < keptUpTo.length; row++) {
    const start = kept;
    for (const end = offsets[row + 1]; edge < end; edge++) {
      const neighbor = neighbors[edge];
      if (keptUpTo[neighbor] > start) {
        const at = keptUpTo[neighbor] - 1;
        if (attrs && merge) attrs[at] = merge(copyValue(attrs[at]), copyValue(attrs[edge]));
      } else if (neighbor !== row) {
        if (attrs) attrs[kept] = attrs[edge];
        neighbors[kept++] = neighbor;
        keptUpTo[neighbor] = kept;
      }
    }
    offsets[row + 1] = kept;
  }
  return { offsets, neighbors: neighbors.subarray(0, kept), attrs: attrs && stretchOf(attrs, 0, kept) };
}
