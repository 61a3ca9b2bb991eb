import type { PartitionStrategy } from '../../../shared/api/graph';
import type { MergeMsg } from '../../../shared/api/pregel';
import { InputError } from '../../../shared/errors';
import type { IdComparator, VertexId } from '../../../shared/ids';
import { gather, withValue, type Column } from '../../../shared/values/column';
import { copyValue } from '../../../shared/values/copy';
import type { Partition } from '../../exchange/exchange';
import { buildEdges, connect } from './build';
import { LIST_EDGES, type EdgeList, type Edges, type Slots } from '../../storage/edges';
import { firstAtLeast, flagged, pick } from '../../storage/index-set';
import type { VertexIndex } from '../../storage/vertices';

/** Keeps the flagged edges. The slots stay; a mirror left without edges is simply never sent to. */
export async function keepEdges(
  partition: Partition,
  index: VertexIndex,
  edges: Edges,
  keep: Uint8Array,
): Promise<Edges> {
  const { topology, attrs } = edges;
  const kept = flagged(keep);
  const offsets = new Uint32Array(topology.offsets.length);
  for (let row = 1; row < offsets.length; row++) {
    offsets[row] = firstAtLeast(kept, topology.offsets[row], offsets[row - 1]);
  }
  const columns = pick(topology.columns, kept);
  const links = await connect(partition, index, topology.slots, offsets, columns);
  return {
    ...edges,
    topology: { ...topology, offsets, columns, ...links },
    attrs: attrs && gather(attrs, kept),
  };
}

/** Merges each edge into the first one with the same ends. Without `merge`, that one's attr stays. */
export function mergeParallelEdges(
  partition: Partition,
  index: VertexIndex,
  edges: Edges,
  merge?: MergeMsg<unknown>,
): Promise<Edges> {
  const { offsets, columns, ids } = edges.topology;
  const keep = new Uint8Array(columns.length);
  const firstEdge = new Float64Array(ids.length).fill(-1);
  let attrs: Column | undefined = merge
    ? (edges.attrs?.slice() ?? new Float64Array(keep.length).fill(1))
    : edges.attrs;
  const merged = new Uint8Array(merge ? keep.length : 0);
  for (let row = 0; row < offsets.length - 1; row++) {
    for (let edge = offsets[row]; edge < offsets[row + 1]; edge++) {
      const first = firstEdge[columns[edge]];
      if (first < offsets[row]) {
        firstEdge[columns[edge]] = edge;
        keep[edge] = 1;
      } else if (merge && attrs) {
        const [a, b] = [merged[first] ? attrs[first] : copyValue(attrs[first]), copyValue(attrs[edge])];
        if (edges.missingWeight && (a !== a || b !== b)) throw new InputError(edges.missingWeight);
        attrs = withValue(attrs, first, merge(a, b));
        merged[first] = 1;
      }
    }
  }
  return keepEdges(partition, index, { ...edges, attrs }, keep);
}

/** Places the edges anew. `flipped` says whether the new rows are to be sources. */
export function repartition(
  partition: Partition,
  index: VertexIndex,
  edges: Edges,
  strategy: PartitionStrategy,
  flipped: boolean,
): Promise<Edges> {
  return rebuild(partition, index, edges, strategy, flipped, () => flipped !== edges.flipped);
}

/** Points every edge away from its smaller id. */
export function orientByIds(
  partition: Partition,
  index: VertexIndex,
  edges: Edges,
  compare: IdComparator,
): Promise<Edges> {
  const { ids, strategy } = edges.topology;
  const turn = (row: number, column: number): boolean =>
    compare(ids[column] as VertexId, ids[row] as VertexId) > 0;
  return rebuild(partition, index, edges, strategy, false, turn);
}

async function rebuild(
  partition: Partition,
  index: VertexIndex,
  edges: Edges,
  strategy: PartitionStrategy,
  flipped: boolean,
  turn: (row: number, column: number) => boolean,
): Promise<Edges> {
  const built = await buildEdges(partition, index, listEdges(edges, turn), strategy);
  return { ...built, flipped, missingWeight: edges.missingWeight };
}

/** `turn` picks the edges whose row and column change places. */
function* listEdges(
  { topology, attrs }: Edges,
  turn: (row: number, column: number) => boolean,
): Generator<EdgeList> {
  const { offsets, columns, slots } = topology;
  let row = 0;
  for (let first = 0; first < columns.length; first += LIST_EDGES) {
    const count = Math.min(LIST_EDGES, columns.length - first);
    const list = { rows: new Uint32Array(count), columns: new Uint32Array(count) };
    for (let i = 0; i < count; i++) {
      while (offsets[row + 1] <= first + i) row++;
      const column = columns[first + i];
      const turned = turn(row, column);
      list.rows[i] = slots.numbers[turned ? column : row];
      list.columns[i] = slots.numbers[turned ? row : column];
    }
    yield { ...list, attrs: attrs?.slice(first, first + count) };
  }
}

/** Keeps the edges whose source and destination some edge of `other` has too. */
export async function intersectEdges(
  partition: Partition,
  index: VertexIndex,
  edges: Edges,
  other: Edges,
): Promise<Edges> {
  const { offsets, columns, slots, strategy } = edges.topology;
  const { topology: theirs } = await repartition(
    partition,
    index,
    { ...other, attrs: undefined },
    strategy,
    edges.flipped,
  );
  const theirSlot = Int32Array.from(slots.numbers, (number) => findSlot(theirs.slots, number, index.stride));
  const lastRowWith = new Int32Array(theirs.ids.length).fill(-1);
  const keep = new Uint8Array(columns.length);
  for (let row = 0; row < offsets.length - 1; row++) {
    const theirRow = theirSlot[row];
    if (theirRow < 0 || theirRow >= theirs.offsets.length - 1) continue;
    for (let edge = theirs.offsets[theirRow]; edge < theirs.offsets[theirRow + 1]; edge++) {
      lastRowWith[theirs.columns[edge]] = row;
    }
    for (let edge = offsets[row]; edge < offsets[row + 1]; edge++) {
      const column = theirSlot[columns[edge]];
      if (column >= 0 && lastRowWith[column] === row) keep[edge] = 1;
    }
  }
  return keepEdges(partition, index, edges, keep);
}

function findSlot({ numbers, starts, counts }: Slots, number: number, stride: number): number {
  const owner = Math.floor(number / stride);
  const block = numbers.subarray(starts[owner], starts[owner] + counts[owner]);
  const place = firstAtLeast(block, number);
  return block[place] === number ? starts[owner] + place : -1;
}
