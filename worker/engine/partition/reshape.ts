import type { PartitionStrategy } from '../../../shared/api/graph';
import type { MergeMsg } from '../../../shared/api/pregel';
import { InputError } from '../../../shared/errors';
import type { IdComparator, VertexId } from '../../../shared/ids';
import { copyValue } from '../../../shared/values/copy';
import type { Partition } from '../../exchange/exchange';
import { SpillableValues } from '../../storage/spillable-values';
import { startOf, subBlock, type EdgeBlock, type EdgeRows } from '../../storage/blocks';
import { NEIGHBOR, ROW, type EdgeList, type Edges, type Slots } from '../../storage/edges';
import { firstAtLeast, flagged } from '../../storage/index-set';
import { rowIndexOf } from '../../storage/row-index';
import { gatherValues, unpacked, ValuesBuilder, type Values } from '../../storage/values';
import { membersOf, type VertexIndex, type Vertices } from '../../storage/vertices';
import { attrReader } from '../edge-scan';
import { ownResult } from '../kernels/value-tools';
import { buildEdges, connect } from './build';
import { ListBuffer } from './edge-queue';
import { mirrorValues } from './mirrors';

/** Sets a flag to 1 for each of the block's edges that is to stay. */
export type Choice = (keep: Uint8Array, block: EdgeRows, number: number) => void;

/** Keeps the chosen edges. The slots stay; a mirror left without edges is simply never sent to. */
export async function keepEdges(
  partition: Partition,
  index: VertexIndex,
  edges: Edges,
  choose: Choice,
): Promise<Edges> {
  const { topology } = edges;
  const blocks: EdgeBlock[] = [];
  const attrs: SpillableValues[] | undefined = edges.attrs && [];
  topology.blocks.forEach((block, number) => {
    const keep = new Uint8Array(block.edgeCount);
    const rows = block.get();
    choose(keep, rows, number);
    const kept = flagged(keep);
    if (kept.length === 0) return;
    const whole = kept.length === keep.length;
    blocks.push(whole ? block : subBlock(rows, kept));
    attrs?.push(
      whole ? edges.attrs![number] : new SpillableValues(gatherValues(edges.attrs![number].values, kept)),
    );
  });
  const links = await connect(partition, index, topology.slots, blocks);
  return { ...edges, topology: { ...topology, blocks, ...links }, attrs };
}

/** Chooses the edges whose ends are both among the vertices. */
export async function edgesAmong(partition: Partition, edges: Edges, vertices: Vertices): Promise<Choice> {
  const ones = { values: new Float64Array(vertices.values.length), present: vertices.present };
  for (const vertex of membersOf(vertices)) ones.values[vertex] = 1;
  const present = (await mirrorValues(partition, edges.topology, ones, ROW | NEIGHBOR)) as Float64Array;
  return (keep, { rows, ends, neighbors }) => {
    for (let i = 0, edge = 0; i < rows.length; i++)
      for (; edge < ends[i]; edge++) keep[edge] = present[rows[i]] & present[neighbors[edge]];
  };
}

/** Parallel edges lie side by side. */
function firstOfEachPair(keep: Uint8Array, { ends, neighbors }: EdgeRows): void {
  for (let edge = 1; edge < neighbors.length; edge++)
    keep[edge] = Number(neighbors[edge] !== neighbors[edge - 1]);
  for (let i = 0, start = 0; i < ends.length; start = ends[i++]) keep[start] = 1;
}

/** Merges each edge into the first one with the same ends. Without `merge`, that one's attr stays. */
export function mergeParallelEdges(
  partition: Partition,
  index: VertexIndex,
  edges: Edges,
  merge?: MergeMsg<unknown>,
): Promise<Edges> {
  if (!merge) return keepEdges(partition, index, edges, firstOfEachPair);
  const attrs: SpillableValues[] = [];
  return keepEdges(partition, index, { ...edges, attrs }, (keep, block, number) => {
    firstOfEachPair(keep, block);
    attrs[number] = new SpillableValues(mergedAttrs(edges, number, keep, merge));
  });
}

/** The block's attrs, in which each first edge has taken in those that follow it. */
function mergedAttrs(edges: Edges, block: number, isFirst: Uint8Array, merge: MergeMsg<unknown>): Values {
  const read = attrReader(edges.attrs?.[block].values);
  const attrs = new ValuesBuilder(isFirst.length);
  for (let first = 0, edge = 1; first < isFirst.length; first = edge++) {
    let attr = isFirst[edge] === 0 ? copyValue(read(first)) : read(first);
    for (; isFirst[edge] === 0; edge++) {
      const next = copyValue(read(edge));
      if (edges.missingWeight && (attr !== attr || next !== next)) throw new InputError(edges.missingWeight);
      attr = ownResult(merge(attr, next), attr, next);
    }
    attrs.set(first, attr);
  }
  return attrs.build();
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
  const turn: Turn = (row, neighbor) => compare(ids[neighbor] as VertexId, ids[row] as VertexId) > 0;
  return rebuild(partition, index, edges, strategy, false, turn);
}

/** Whether an edge's row and neighbor are to change places. */
type Turn = (row: number, neighbor: number) => boolean;

async function rebuild(
  partition: Partition,
  index: VertexIndex,
  edges: Edges,
  strategy: PartitionStrategy,
  flipped: boolean,
  turn: Turn,
): Promise<Edges> {
  const built = await buildEdges(
    partition,
    index,
    listEdges(edges, edges.topology.slots.numbers, turn),
    strategy,
  );
  return { ...built, flipped, missingWeight: edges.missingWeight };
}

/** `numbers` gives each slot's vertex number. Each list overwrites the one before. */
export function* listEdges(
  { topology: { blocks }, attrs }: Edges,
  numbers: Uint32Array,
  turn: Turn = () => false,
): Generator<EdgeList> {
  const buffer = new ListBuffer();
  for (const [number, { rows, ends, neighbors }] of blocks.entries()) {
    const list = buffer.ends(neighbors.length);
    for (let i = 0, edge = 0; i < rows.length; i++) {
      for (; edge < ends[i]; edge++) {
        const turned = turn(rows[i], neighbors[edge]);
        list.rows[edge] = numbers[turned ? neighbors[edge] : rows[i]];
        list.neighbors[edge] = numbers[turned ? rows[i] : neighbors[edge]];
      }
    }
    yield { ...list, attrs: attrs && unpacked(attrs[number].values) };
  }
}

/** Keeps the edges whose source and destination some edge of `other` has too. */
export async function intersectEdges(
  partition: Partition,
  index: VertexIndex,
  edges: Edges,
  other: Edges,
): Promise<Edges> {
  const { slots, strategy } = edges.topology;
  const bare = { ...other, attrs: undefined };
  const { topology: theirs } = await repartition(partition, index, bare, strategy, edges.flipped);
  const theirRows = rowIndexOf(theirs);
  const theirSlot = Int32Array.from(slots.numbers, (number) => findSlot(theirs.slots, number, index.stride));
  const lastRowWith = new Int32Array(theirs.ids.length).fill(-1);
  return keepEdges(partition, index, edges, (keep, block) => {
    block.rows.forEach((row, i) => {
      if (theirSlot[row] < 0) return;
      for (const neighbor of theirRows.neighborsOf(theirSlot[row])) lastRowWith[neighbor] = row;
      for (let edge = startOf(block, i); edge < block.ends[i]; edge++) {
        const neighbor = theirSlot[block.neighbors[edge]];
        if (neighbor >= 0 && lastRowWith[neighbor] === row) keep[edge] = 1;
      }
    });
  });
}

function findSlot({ numbers, starts, counts }: Slots, number: number, stride: number): number {
  const owner = Math.floor(number / stride);
  const owned = numbers.subarray(starts[owner], starts[owner] + counts[owner]);
  const at = firstAtLeast(owned, number);
  return owned[at] === number ? starts[owner] + at : -1;
}
