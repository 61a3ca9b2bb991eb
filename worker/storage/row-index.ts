import type { SpillableValues } from './spillable-values';
import type { EdgeBlock, EdgeRows } from './blocks';
import type { Topology } from './edges';
import { firstAtLeast, startsOf } from './index-set';
import type { Values } from './values';

const indexes = new WeakMap<Topology, RowIndex>();

/** Made on first use: a scan of every edge needs none. */
export function rowIndexOf(topology: Topology): RowIndex {
  let index = indexes.get(topology);
  if (!index) indexes.set(topology, (index = new RowIndex(topology.blocks, topology.ids.length)));
  return index;
}

/** Numbers a partition's edges through all of its blocks, and finds a slot's row among them. */
export class RowIndex {
  /** The slot `s` has the edges `offsets[s]..offsets[s + 1]`. */
  readonly offsets: Uint32Array;
  /** Each block's first edge, and then the number of edges. */
  readonly firstEdges: Uint32Array;

  constructor(
    private readonly blocks: readonly EdgeBlock[],
    slotCount: number,
  ) {
    this.firstEdges = startsOf(Uint32Array.from(blocks, ({ edgeCount }) => edgeCount));
    this.offsets = startsOf(rowLengths(blocks, slotCount));
  }

  /** The number of the block that holds an edge. */
  blockOf(edge: number): number {
    return firstAtLeast(this.firstEdges, edge + 1) - 1;
  }

  neighborsOf(slot: number): Uint32Array {
    const [first, end] = [this.offsets[slot], this.offsets[slot + 1]];
    if (first === end) return NO_NEIGHBORS;
    const block = this.blockOf(first);
    return this.blocks[block].someNeighbors(first - this.firstEdges[block], end - this.firstEdges[block]);
  }

  /** The slot must have edges. */
  attrsOf(slot: number, attrs: readonly SpillableValues[]): Values {
    const block = this.blockOf(this.offsets[slot]);
    const before = this.firstEdges[block];
    return attrs[block].slice(this.offsets[slot] - before, this.offsets[slot + 1] - before);
  }
}

const NO_NEIGHBORS = new Uint32Array(0);

/** For each slot, how many edges its row has. */
export function rowLengths(blocks: readonly EdgeRows[], slotCount: number): Uint32Array {
  const lengths = new Uint32Array(slotCount);
  for (const { rows, ends } of blocks) {
    for (let i = 0, start = 0; i < rows.length; start = ends[i++]) lengths[rows[i]] = ends[i] - start;
  }
  return lengths;
}
