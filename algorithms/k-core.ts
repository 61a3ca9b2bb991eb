// Core numbers: each vertex gets the largest k for which it is in a subgraph whose degrees are all at least k.
// Direction, loops and parallel edges are ignored.
// Method: peeling. Each share removes its vertices with at most k neighbours left, and all that this brings down to
// k, and then tells the other owners what their vertices lost. When no share has any, k rises to the least degree left.
// Batagelj and Zaveršnik, "An O(m) algorithm for cores decomposition of networks", 2003.
import type { Adjacency } from '../shared/api/blocks';
import type { Graph } from '../shared/api/graph';
import { add, type AnyShare, type NoOptions, refuseOptions, total } from './toolkit';

/** As a degree. Counting down from here never gives k or −1. */
const REMOVED = -2;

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
  const cores = new Int32Array(share.ownCount);
  return { k: 0, cores, degrees, leaving: new Uint32Array(0), staying: share.vertices.slice() };
}

async function peel(share: AnyShare, state: Peeling, room: Uint32Array): Promise<number> {
  const { degrees, k } = state;
  room.set(state.leaving);
  const touched = room.subarray(0, removeAll(share.inEdges(), state, room));
  const lowered = await share.toOwners(degrees, add, touched);
  resetMirrors(degrees, touched, share.ownCount);
  // Most neighbours of a busy vertex are gone long before it, and their owners need not hear of it.
  await share.toMirrors(degrees, touched);
  state.leaving = dueToLeave(lowered, degrees, k);
  if ((await total(share, state.leaving.length)) > 0) return state.leaving.length;

  const weakest = dropRemoved(state);
  state.k = Math.min(...(await share.swap(() => degrees[weakest[0]] ?? Infinity)));
  state.leaving = dueToLeave(weakest, degrees, state.k);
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
    degrees[slot] = REMOVED;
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

function dueToLeave(slots: Uint32Array, degrees: Int32Array, k: number): Uint32Array {
  const due: number[] = [];
  for (let i = 0; i < slots.length; i++)
    if (degrees[slots[i]] <= k && degrees[slots[i]] >= 0) due.push(slots[i]);
  return new Uint32Array(due);
}

/** Returns those that stay with the least degree. */
function dropRemoved(state: Peeling): Uint32Array {
  const { degrees, staying } = state;
  const weakest: number[] = [];
  let count = 0;
  for (let i = 0, least = 2 ** 31 - 1; i < staying.length; i++) {
    const degree = degrees[staying[i]];
    if (degree < 0) continue;
    staying[count++] = staying[i];
    if (degree > least) continue;
    if (degree < least) weakest.length = 0;
    least = degree;
    weakest.push(staying[i]);
  }
  state.staying = staying.subarray(0, count);
  return new Uint32Array(weakest);
}
