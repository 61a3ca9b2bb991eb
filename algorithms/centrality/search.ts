// One search for shortest paths from one source, with the path counts and dependencies of Brandes's method.
import { JobError } from '../../shared/errors';
import { type Heap, push, removeFirst } from '../toolkit';

/** Out-edges without repeats. Slots from `ownCount` on are mirrors, whose edges another share has. */
export interface Network {
  offsets: Uint32Array;
  neighbors: Uint32Array;
  weights?: Float64Array;
  ownCount: number;
  slotCount: number;
}

/** A grid of 516 × 516 has more shortest paths than a double can count, so a count is a number times `UNIT ** scale`. */
const UNIT = 2 ** 256;

export class Search {
  /** Two for each slot: its distance, and its number of paths. On the way back that becomes its credit for each path. */
  readonly cells: Float64Array;
  readonly scales: Int32Array;
  /** The own slots, nearest first. Without weights it is the queue too. */
  readonly order: Uint32Array;
  /** For each of `order`, on how many shortest paths from the source it lies, with ties shared out. */
  readonly dependencies: Float64Array;
  settled = 0;
  /** Its slot, or −1 if another share owns it. */
  source = -1;
  /** The mirrors with paths that their owners have yet to hear of. */
  readonly reached: number[] = [];
  private queued = 0;
  /** The edges that were on a shortest path when they were followed. Those of `order[i]` end at `tightEnds[i + 1]`. */
  private readonly tight: Uint32Array;
  private readonly tightEnds: Uint32Array;
  private readonly heap: Heap = { keys: [], slots: [] };
  private isScaled = false;

  constructor(private readonly network: Network) {
    this.cells = new Float64Array(2 * network.slotCount).map((_, i) => (i % 2 === 0 ? Infinity : 0));
    this.scales = new Int32Array(network.slotCount);
    this.order = new Uint32Array(network.ownCount);
    this.tight = new Uint32Array(network.neighbors.length);
    this.tightEnds = new Uint32Array(network.ownCount + 1);
    this.dependencies = new Float64Array(network.ownCount);
  }

  start(source: number): void {
    const { order, network } = this;
    for (let i = 0; i < this.settled; i++) this.set(order[i], Infinity, 0, 0);
    for (let slot = network.ownCount; slot < network.slotCount; slot++) this.set(slot, Infinity, 0, 0);
    this.settled = this.queued = 0;
    this.isScaled = false;
    this.source = source;
    if (source >= 0) this.offer(source, 0, 1, 0);
  }

  /** The distance of the next slot to settle. */
  get nearest(): number {
    const { heap, cells } = this;
    if (!this.network.weights)
      return this.settled < this.queued ? cells[2 * this.order[this.settled]] : Infinity;
    while (heap.keys.length > 0 && heap.keys[0] > cells[2 * heap.slots[0]]) removeFirst(heap);
    return heap.keys.length > 0 ? heap.keys[0] : Infinity;
  }

  set(slot: number, distance: number, count: number, scale: number): void {
    this.cells[2 * slot] = distance;
    this.cells[2 * slot + 1] = count;
    this.scales[slot] = scale;
    this.isScaled ||= scale > 0;
  }

  /** Tells of some paths to a slot. */
  offer(slot: number, distance: number, paths: number, scale: number): void {
    const { cells, scales, network } = this;
    const known = cells[2 * slot];
    if (distance > known) return;
    const isMirror = slot >= network.ownCount;
    if (isMirror && cells[2 * slot + 1] === 0) this.reached.push(slot);
    if (distance < known) {
      this.set(slot, distance, paths, scale);
      if (isMirror) return;
      if (network.weights) push(this.heap, distance, slot);
      else this.order[this.queued++] = slot;
    } else if (!this.isScaled && scale === 0) {
      cells[2 * slot + 1] += paths;
    } else {
      const top = Math.max(scale, scales[slot]);
      this.set(
        slot,
        distance,
        cells[2 * slot + 1] * UNIT ** (scales[slot] - top) + paths * UNIT ** (scale - top),
        top,
      );
    }
  }

  /** Settles the slots as far as `nearest`, and those nearer than `limit`. */
  settle(nearest: number, limit: number): void {
    const { cells, scales, order, heap, tight, tightEnds } = this;
    const { offsets, neighbors, weights } = this.network;
    for (
      let distance = this.nearest;
      distance < limit || (distance <= nearest && distance < Infinity);
      distance = this.nearest
    ) {
      const slot = weights ? heap.slots[0] : order[this.settled];
      if (weights) removeFirst(heap);
      let listed = tightEnds[this.settled];
      order[this.settled++] = slot;
      if (cells[2 * slot + 1] > UNIT) this.set(slot, distance, cells[2 * slot + 1] / UNIT, scales[slot] + 1);
      const paths = cells[2 * slot + 1];
      const scale = scales[slot];
      for (let edge = offsets[slot], end = offsets[slot + 1]; edge < end; edge++) {
        const further = distance + (weights ? weights[edge] : 1);
        const next = neighbors[edge];
        if (further > cells[2 * next] || next === slot || further === Infinity) continue;
        tight[listed++] = edge;
        this.offer(next, further, paths, scale);
      }
      tightEnds[this.settled] = listed;
    }
  }

  /** Works out the dependencies of `order[first..end]`, once those after them have theirs. */
  goBack(first: number, end: number): void {
    const { cells, scales, order, isScaled, tight, tightEnds } = this;
    const { neighbors, weights } = this.network;
    for (let i = end - 1; i >= first; i--) {
      const slot = order[i];
      const distance = cells[2 * slot];
      let credit = 0;
      for (let at = tightEnds[i], last = tightEnds[i + 1]; at < last; at++) {
        const edge = tight[at];
        const next = neighbors[edge];
        const further = distance + (weights ? weights[edge] : 1);
        if (further !== cells[2 * next]) continue;
        if (further === distance) throw lostWeight(weights![edge], distance);
        credit += isScaled
          ? cells[2 * next + 1] * UNIT ** Math.min(0, scales[slot] - scales[next])
          : cells[2 * next + 1];
      }
      const paths = cells[2 * slot + 1];
      this.dependencies[i] = distance === 0 ? 0 : paths * credit;
      cells[2 * slot + 1] = 1 / paths + credit;
    }
  }
}

function lostWeight(weight: number, distance: number): JobError {
  return new JobError(
    `betweenness: the weight ${weight} is lost in rounding when it is added to the distance ${distance}, so shortest ` +
      'paths cannot be counted: raise the smallest weights',
  );
}
