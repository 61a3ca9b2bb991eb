import type { EdgeDirection } from '../../shared/api/pregel';
import { countEdges, type EdgeBlock, type EdgeRows } from '../storage/blocks';
import { NEIGHBOR, ROW, sidesOf, type Edges, type Topology } from '../storage/edges';
import { firstAtLeast, IndexSet, startsOf } from '../storage/index-set';
import { rowIndexOf } from '../storage/row-index';
import type { Values } from '../storage/values';

/** Walking to an edge costs about as much as passing over this many in a filter. */
const WALK_COST = 32;
/** Indexing edges by neighbor costs about as much as this many filters, so it waits until it has been missed as often. */
const INDEX_COST = 12;

/** Some or all of one block's edges, in the block's order. So how they were found changes no bit of the answer. */
export interface SelectedEdges {
  rows: EdgeRows;
  /** The whole block's. */
  attrs: Values | undefined;
  /** Each selected edge's number in the block. Absent when all are selected. */
  numbers?: Uint32Array;
}

/** It may reuse one selection's arrays for the next. */
export type Selections = () => Iterable<SelectedEdges>;

export function everyEdge({ topology, attrs }: Edges): Selections {
  return () => topology.blocks.map((rows, block) => ({ rows, attrs: attrs?.[block] }));
}

/** Which of a row's edges are taken: none, those whose neighbor is active, or all. */
const [NONE, SOME, ALL] = [0, 1, 2];

interface NeighborIndex {
  missed: number;
  /** The edges whose neighbor is the slot `s` are `edges[starts[s]..starts[s + 1]]`. */
  byNeighbor?: { edges: Uint32Array; starts: Uint32Array };
}

const neighborIndexes = new WeakMap<Topology, NeighborIndex>();

/** Finds the edges that a direction selects, in time that follows their number when they are few. */
export class ActiveEdges {
  /** Fill it before `select`. */
  readonly slots: IndexSet;
  /** The sides of an edge at which being active counts. */
  readonly sides: number;
  private readonly topology: Topology;
  private readonly edgeCount: number;
  private readonly whenActive: number;
  private readonly whenIdle: number;
  private readonly room: EdgeRows & { numbers: Uint32Array };
  private marks?: IndexSet;

  constructor(
    private readonly edges: Edges,
    direction: EdgeDirection,
  ) {
    const { src, dst } = sidesOf(edges);
    const { blocks, ids } = (this.topology = edges.topology);
    this.edgeCount = countEdges(blocks);
    this.slots = new IndexSet(ids.length);
    this.sides = { out: src, in: dst, either: src | dst, both: src | dst }[direction];
    [this.whenActive, this.whenIdle] = takes(this.sides, direction);
    const longest = blocks.reduce((most, { neighbors }) => Math.max(most, neighbors.length), 0);
    const [rows, ends, neighbors, numbers] = Array.from({ length: 4 }, () => new Uint32Array(longest));
    this.room = { rows, ends, neighbors, numbers };
  }

  select(): Selections {
    const { topology, edgeCount, whenActive, whenIdle } = this;
    const { offsets } = rowIndexOf(topology);
    const slots = this.slots.list();
    let inRows = 0;
    let atNeighbors = 0;
    if (whenActive !== whenIdle)
      for (let i = 0; i < slots.length; i++) inRows += offsets[slots[i] + 1] - offsets[slots[i]];
    if (whenIdle === SOME)
      for (let i = 0; i < slots.length; i++) atNeighbors += topology.neighborCounts[slots[i]];

    if (atNeighbors === edgeCount || (inRows === edgeCount && whenActive === ALL))
      return everyEdge(this.edges);
    const few = (inRows + atNeighbors) * WALK_COST <= edgeCount;
    const index = few && atNeighbors > 0 ? this.neighborIndex() : undefined;
    if (!few || (atNeighbors > 0 && !index)) return () => this.filtered();
    const found = this.walk(slots, index);
    return () => this.byBlock(found);
  }

  private *filtered(): Generator<SelectedEdges> {
    for (const [number, block] of this.topology.blocks.entries()) {
      const rowCount = this.filter(block);
      if (rowCount > 0) yield this.selected(number, rowCount);
    }
  }

  /** Puts the block's active edges into `room`, and returns how many rows they are in. */
  private filter({ rows, ends, neighbors }: EdgeBlock): number {
    const { room, slots, whenActive, whenIdle } = this;
    const { words } = slots;
    const { numbers } = room;
    let rowCount = 0;
    for (let i = 0, start = 0, count = 0; i < rows.length; start = ends[i++]) {
      const take = slots.has(rows[i]) ? whenActive : whenIdle;
      const before = count;
      const end = ends[i];
      if (take === ALL) {
        for (let edge = start; edge < end; edge++) numbers[count++] = edge;
      } else if (take === SOME) {
        for (let edge = start; edge < end; edge++) {
          // Written without a branch, which the processor could not predict.
          numbers[count] = edge;
          count += (words[neighbors[edge] >>> 5] >>> neighbors[edge]) & 1;
        }
      }
      if (count === before) continue;
      room.rows[rowCount] = rows[i];
      room.ends[rowCount++] = count;
    }
    return rowCount;
  }

  /** The active edges' numbers through all blocks, rising. */
  private walk(slots: Uint32Array, index: NeighborIndex['byNeighbor']): Uint32Array {
    const rowIndex = rowIndexOf(this.topology);
    const { offsets } = rowIndex;
    const marks = (this.marks ??= new IndexSet(this.edgeCount));
    marks.clear();
    for (let i = 0; i < slots.length; i++) {
      const slot = slots[i];
      if (index)
        for (let at = index.starts[slot]; at < index.starts[slot + 1]; at++) marks.add(index.edges[at]);
      if (this.whenActive === this.whenIdle) continue;
      const neighbors = this.whenActive === ALL ? undefined : rowIndex.neighborsOf(slot);
      for (let edge = offsets[slot]; edge < offsets[slot + 1]; edge++)
        if (!neighbors || this.slots.has(neighbors[edge - offsets[slot]])) marks.add(edge);
    }
    return marks.list();
  }

  private *byBlock(found: Uint32Array): Generator<SelectedEdges> {
    const rowIndex = rowIndexOf(this.topology);
    const { firstEdges } = rowIndex;
    const { room } = this;
    for (let at = 0; at < found.length;) {
      const number = rowIndex.blockOf(found[at]);
      const { rows, ends } = this.topology.blocks[number];
      let rowCount = 0;
      for (let count = 0, row = 0; at < found.length && found[at] < firstEdges[number + 1]; at++) {
        const edge = (room.numbers[count++] = found[at] - firstEdges[number]);
        if (rowCount === 0 || edge >= ends[row])
          room.rows[rowCount++] = rows[(row = firstAtLeast(ends, edge + 1, row))];
        room.ends[rowCount - 1] = count;
      }
      yield this.selected(number, rowCount);
    }
  }

  /** What `room` holds, as a selection from a block. */
  private selected(block: number, rowCount: number): SelectedEdges {
    const { rows, ends, neighbors, numbers } = this.room;
    const count = ends[rowCount - 1];
    const all = this.topology.blocks[block].neighbors;
    for (let i = 0; i < count; i++) neighbors[i] = all[numbers[i]];
    return {
      rows: {
        rows: rows.subarray(0, rowCount),
        ends: ends.subarray(0, rowCount),
        neighbors: neighbors.subarray(0, count),
      },
      attrs: this.edges.attrs?.[block],
      numbers: numbers.subarray(0, count),
    };
  }

  private neighborIndex(): NeighborIndex['byNeighbor'] {
    const { topology } = this;
    const index = neighborIndexes.get(topology) ?? { missed: 0 };
    neighborIndexes.set(topology, index);
    if (index.missed++ >= INDEX_COST) index.byNeighbor ??= indexByNeighbor(topology);
    return index.byNeighbor;
  }
}

/** What to take of an active row, and of an idle one. */
function takes(sides: number, direction: EdgeDirection): [number, number] {
  if (sides === ROW) return [ALL, NONE];
  if (sides === NEIGHBOR) return [SOME, SOME];
  return direction === 'either' ? [ALL, SOME] : [SOME, NONE];
}

function indexByNeighbor({ blocks, neighborCounts }: Topology): NeighborIndex['byNeighbor'] {
  const starts = startsOf(neighborCounts);
  const next = starts.slice();
  const edges = new Uint32Array(starts[neighborCounts.length]);
  let edge = 0;
  for (const { neighbors } of blocks)
    for (let i = 0; i < neighbors.length; i++) edges[next[neighbors[i]]++] = edge++;
  return { edges, starts };
}
