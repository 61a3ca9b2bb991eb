// Core numbers: each vertex gets the largest k for which it is in a subgraph whose degrees are all at least k.
// Direction, loops and parallel edges are ignored.
// Method: peeling. Each share removes its vertices with at most k neighbours left, and all that this brings down to
// k, and then tells the other owners what their vertices lost. When no share has any, k rises to the least degree left.
// Batagelj and Zaveršnik, "An O(m) algorithm for cores decomposition of networks", 2003.
import type { Adjacency } from '../shared/api/blocks';
import type { Graph } from '../shared/api/graph';
import { add, type AnyShare, type NoOptions, refuseOptions, total } from './toolkit';

const STILL_IN = -1;

interface Peeling {
  k: number;
  /** By own slot. */
  cores: Int32Array;
  /** An own slot's neighbours that are still in. A mirror counts down from 0 what it loses in one superstep. */
  degrees: Int32Array;
  /** The own slots that go next. */
  leaving: Uint32Array;
  /** Those that were still in when k last rose. */
  staying: Uint32Array;
}

/** Each vertex's core number. */
export async function kCore<V, E>(graph: Graph<V, E>, options?: NoOptions): Promise<Graph<number, E>> {
  refuseOptions('k-core', options);
  return graph.blocks({
    layout: 'simple',
    prepare: (share) => new Uint32Array(share.slotCount),
    start,
    steps: [peel],
    finish: (_share, { cores }) => cores,
  });
}

function start(share: AnyShare): Peeling {
  const { offsets } = share.inEdges();
  const degrees = new Int32Array(share.slotCount);
  for (let slot = 0; slot < share.ownCount; slot++) degrees[slot] = offsets[slot + 1] - offsets[slot];
  const cores = new Int32Array(share.ownCount).fill(STILL_IN);
  return { k: 0, cores, degrees, leaving: new Uint32Array(0), staying: share.vertices.slice() };
}

async function peel(share: AnyShare, state: Peeling, room: Uint32Array): Promise<number> {
  const { cores, degrees, k } = state;
  room.set(state.leaving);
  const touched = room.subarray(0, removeAll(share.inEdges(), state, room));
  const lowered = await share.toOwners(degrees, add, touched);
  resetMirrors(degrees, touched, share.ownCount);
  state.leaving = dueToLeave(lowered, cores, degrees, k);
  if ((await total(share, state.leaving.length)) > 0) return state.leaving.length;

  const least = dropRemoved(state);
  state.k = Math.min(...(await share.swap(() => least)));
  state.leaving = dueToLeave(state.staying, cores, degrees, state.k);
  return state.leaving.length;
}

/** Removes the vertices in the queue, and adds to it those that follow and the mirrors that lose a neighbour. */
function removeAll({ offsets, neighbors }: Adjacency<unknown>, state: Peeling, queue: Uint32Array): number {
  const { cores, degrees } = state;
  const k = state.k | 0;
  let count = state.leaving.length;
  for (let i = 0; i < count; i++) {
    const slot = queue[i];
    if (slot >= cores.length) continue;
    cores[slot] = k;
    for (let edge = offsets[slot], end = offsets[slot + 1]; edge < end; edge++) {
      const degree = --degrees[neighbors[edge]];
      if (degree === k || degree === -1) queue[count++] = neighbors[edge];
    }
  }
  return count;
}

function resetMirrors(degrees: Int32Array, slots: Uint32Array, ownCount: number): void {
  for (let i = 0; i < slots.length; i++) if (slots[i] >= ownCount) degrees[slots[i]] = 0;
}

function dueToLeave(slots: Uint32Array, cores: Int32Array, degrees: Int32Array, k: number): Uint32Array {
  const due: number[] = [];
  for (let i = 0; i < slots.length; i++)
    if (degrees[slots[i]] <= k && cores[slots[i]] === STILL_IN) due.push(slots[i]);
  return new Uint32Array(due);
}

/** Returns the least degree of those that stay. */
function dropRemoved(state: Peeling): number {
  const { cores, degrees, staying } = state;
  let count = 0;
  let least = Infinity;
  for (let i = 0; i < staying.length; i++) {
    if (cores[staying[i]] !== STILL_IN) continue;
    least = Math.min(least, degrees[staying[i]]);
    staying[count++] = staying[i];
  }
  state.staying = staying.subarray(0, count);
  return least;
}
