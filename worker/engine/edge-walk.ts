import { Take } from '../compiler/loops/filter';
import { countEdges, longestBlock, type EdgeRows, type SelectedEdges } from '../storage/blocks';
import { budget } from '../storage/budget';
import type { Edges, Topology } from '../storage/edges';
import { firstAtLeast, IndexSet, startsOf } from '../storage/index-set';
import { rowIndexOf } from '../storage/row-index';

/** Indexing edges by neighbor costs about as much as this many filters, so it waits until it has been missed as often. */
const INDEX_COST = 12;

/** The edges whose neighbor is the slot `s` are `edges[starts[s]..starts[s + 1]]`. */
interface NeighborIndex {
  edges: Uint32Array;
  starts: Uint32Array;
}

const neighborIndexes = new WeakMap<Topology, NeighborIndex>();
const timesMissed = new WeakMap<Topology, number>();

/** Finds the edges of a few active slots, in time that follows their number. Edges count through all blocks here. */
export class EdgeWalk {
  private readonly topology: Topology;
  private readonly neighborCounts: Uint32Array;
  private readonly byRow: boolean;
  private readonly byNeighbor: boolean;
  private found?: IndexSet;
  private room?: EdgeRows & { numbers: Uint32Array };

  constructor(
    private readonly edges: Edges,
    private readonly activeFlags: Uint8Array,
    private readonly whenActive: Take,
    whenIdle: Take,
  ) {
    this.topology = edges.topology;
    this.neighborCounts = edges.topology.neighborCounts.get();
    this.byRow = whenActive !== whenIdle;
    this.byNeighbor = whenIdle === Take.some;
  }

  /** Whether the slots have no more than `mostEdges`, and any index that it takes to find them has paid for itself. */
  isWorthIt(slots: Uint32Array, mostEdges: number): boolean {
    const { topology } = this;
    const atNeighbors = this.byNeighbor ? sumUpTo(mostEdges, slots, (slot) => this.neighborCounts[slot]) : 0;
    if (atNeighbors > mostEdges) return false;
    if (atNeighbors > 0 && !neighborIndexes.has(topology)) {
      const missed = (timesMissed.get(topology) ?? 0) + 1;
      timesMissed.set(topology, missed);
      if (missed <= INDEX_COST || !budget.hasRoomFor(4 * countEdges(topology.blocks))) return false;
    }
    if (!this.byRow) return true;
    const { offsets } = rowIndexOf(topology);
    return atNeighbors + sumUpTo(mostEdges, slots, (slot) => offsets[slot + 1] - offsets[slot]) <= mostEdges;
  }

  from(slots: Uint32Array): Iterable<SelectedEdges> {
    const found = (this.found ??= new IndexSet(countEdges(this.topology.blocks)));
    found.clear();
    for (let i = 0; i < slots.length; i++) {
      if (this.byRow) this.addRow(found, slots[i]);
      if (this.byNeighbor && this.neighborCounts[slots[i]] > 0) this.addAtNeighbor(found, slots[i]);
    }
    return this.byBlock(found.list());
  }

  private addRow(found: IndexSet, slot: number): void {
    const rows = rowIndexOf(this.topology);
    const neighbors = rows.neighborsOf(slot);
    for (let i = 0; i < neighbors.length; i++)
      if (this.whenActive === Take.all || this.activeFlags[neighbors[i]]) found.add(rows.offsets[slot] + i);
  }

  private addAtNeighbor(found: IndexSet, slot: number): void {
    const { edges, starts } = neighborIndexOf(this.topology);
    for (let at = starts[slot]; at < starts[slot + 1]; at++) found.add(edges[at]);
  }

  private *byBlock(found: Uint32Array): Generator<SelectedEdges> {
    const rowIndex = rowIndexOf(this.topology);
    for (let first = 0, end; first < found.length; first = end) {
      const block = rowIndex.blockOf(found[first]);
      end = firstAtLeast(found, rowIndex.firstEdges[block + 1], first);
      yield this.select(block, found.subarray(first, end), rowIndex.firstEdges[block]);
    }
  }

  private select(block: number, found: Uint32Array, firstEdge: number): SelectedEdges {
    const all = this.topology.blocks[block].get();
    const { rows, ends, neighbors, numbers } = (this.room ??= makeRoom(longestBlock(this.topology.blocks)));
    let rowCount = 0;
    for (let i = 0, row = 0; i < found.length; i++) {
      const edge = (numbers[i] = found[i] - firstEdge);
      neighbors[i] = all.neighbors[edge];
      if (i === 0 || edge >= all.ends[row]) {
        row = firstAtLeast(all.ends, edge + 1, row);
        rows[rowCount++] = all.rows[row];
      }
      ends[rowCount - 1] = i + 1;
    }
    return {
      rows: {
        rows: rows.subarray(0, rowCount),
        ends: ends.subarray(0, rowCount),
        neighbors: neighbors.subarray(0, found.length),
      },
      attrs: this.edges.attrs?.[block],
      numbers: numbers.subarray(0, found.length),
    };
  }
}

function makeRoom(length: number): EdgeRows & { numbers: Uint32Array } {
  const [rows, ends, neighbors, numbers] = Array.from({ length: 4 }, () => new Uint32Array(length));
  return { rows, ends, neighbors, numbers };
}

/** Stops adding once the sum is past the limit. */
function sumUpTo(limit: number, slots: Uint32Array, countOf: (slot: number) => number): number {
  let sum = 0;
  for (let i = 0; i < slots.length && sum <= limit; i++) sum += countOf(slots[i]);
  return sum;
}

function neighborIndexOf(topology: Topology): NeighborIndex {
  let index = neighborIndexes.get(topology);
  if (!index) neighborIndexes.set(topology, (index = indexByNeighbor(topology)));
  return index;
}

function indexByNeighbor({ blocks, neighborCounts }: Topology): NeighborIndex {
  const starts = startsOf(neighborCounts.get());
  const next = starts.slice();
  const edges = new Uint32Array(starts.at(-1)!);
  let edge = 0;
  for (const { neighbors } of blocks)
    for (let i = 0; i < neighbors.length; i++) edges[next[neighbors[i]]++] = edge++;
  return { edges, starts };
}
