// Many breadth-first searches at once, in batches that are cut to fit the memory budget. The steps here are exchanges.
import type { GraphShare } from '../../shared/api/blocks';
import { add, groupBy, total } from '../toolkit';
import { type Balls, boundsAfterHop, emptyBalls, hop } from './balls';

/** Each vertex's value is the position of the search that it starts. */
export type SearchShare = GraphShare<number, unknown>;

export interface Search {
  k: number;
  /** Positions are below this. */
  positions: number;
  /** Of one share. */
  budgetBytes: number;
  /** The memory that the caller needs for each position in its answer. */
  bytesPerResult: number;
  /** The answer has all that is at most k hops away. */
  within: boolean;
}

/** The searches from `start` to before `end`, after k − 1 hops and after k. Their positions count from `start`. */
export interface Batch {
  start: number;
  end: number;
  inner: Balls;
  outer: Balls;
}

/** By partition: the own slots that it mirrors, and the mirrors here that it owns, in the same order as there. */
export type Routes = Record<'owned' | 'mirrors', ArrayLike<number>[]>;

/** A ball is alive before and after a hop, as a mirror, and in messages, and its garbage lingers. */
const COPIES = 8;
/** So that an index into the balls stays a small integer. */
const MOST_BYTES = 2 ** 30;
/** Batches differ, so the next is aimed below the allowance. */
const AIM = 0.8;
const MOST_GROWTH = 4;

export async function routesOf(share: SearchShare): Promise<Routes> {
  const owners = new Uint32Array(share.slotCount).fill(share.partition);
  await share.toMirrors(owners);
  const slots = owners.map((_owner, slot) => slot).subarray(share.ownCount);
  const [offsets, byOwner] = groupBy(share.partitions, owners.subarray(share.ownCount), slots);
  const mirrors = Array.from(offsets.subarray(1), (end, owner) => byOwner.subarray(offsets[owner], end));
  const asked = await share.swap((owner) => mirrors[owner].map((slot) => share.addresses[slot]));
  return { mirrors, owned: asked.map((addresses) => share.slotsOf(addresses)) };
}

/** Runs as many of the `width` searches from `start` as fit, and says how many to try next. */
export async function searchBatch(
  share: SearchShare,
  routes: Routes,
  search: Search,
  start: number,
  width: number,
): Promise<Batch & { nextWidth: number }> {
  // A share may mirror every vertex, so more workers do not allow larger batches.
  const allowance = Math.min(search.budgetBytes / COPIES, MOST_BYTES);
  for (;;) {
    const end = Math.min(start + width, search.positions);
    const limit = end - start === 1 ? Infinity : allowance;
    const { batch, bytes } = await tryBatch(share, routes, search, { start, end, limit });
    width = Math.max(1, Math.floor((end - start) * Math.min(MOST_GROWTH, (AIM * allowance) / bytes)));
    if (batch) return { ...batch, nextWidth: width };
  }
}

/** How many positions the own slots' answers have. */
export function countResults({ inner, outer }: Batch, within: boolean): number {
  return outer.sizes.reduce(add, 0) - (within ? 0 : inner.sizes.reduce(add, 0));
}

/** Gives up, leaving out `batch`, before a hop that could need more than `limit` bytes. */
async function tryBatch(
  share: SearchShare,
  routes: Routes,
  { k, within, bytesPerResult }: Search,
  { start, end, limit }: { start: number; end: number; limit: number },
): Promise<{ batch?: Batch; bytes: number }> {
  const edges = share.inEdges();
  const centers = centersOf(share, start, end);
  const batch = { start, end, inner: centers, outer: centers };
  let bytes = 0;
  for (let hops = 0; hops < k; hops++) {
    batch.inner = await withMirrors(share, routes, batch.outer);
    const bounds = boundsAfterHop(batch.inner, edges);
    const room = bounds.reduce(add, 0);
    bytes = Math.max(bytes, Int32Array.BYTES_PER_ELEMENT * (await total(share, room)));
    if (bytes > limit) return { bytes };
    batch.outer = emptyBalls(centers.words, share.ownCount, share.slotCount, room);
    hop(batch.inner, edges, bounds, batch.outer);
    if ((await total(share, countResults(batch, false))) === 0) break;
  }
  bytes = Math.max(bytes, bytesPerResult * (await total(share, countResults(batch, within))));
  return bytes > limit ? { bytes } : { batch, bytes };
}

/** The balls before the first hop. */
function centersOf(share: SearchShare, start: number, end: number): Balls {
  // With two words or more, a single position is a list.
  const words = Math.max(2, Math.ceil((end - start) / 32));
  const { ownCount, slotCount, values } = share;
  const balls = emptyBalls(words, ownCount, slotCount, ownCount);
  for (const slot of share.vertices) {
    if (values[slot] < start || values[slot] >= end) continue;
    balls.starts[slot] = slot;
    balls.data[slot] = values[slot] - start;
    balls.lengths[slot] = balls.sizes[slot] = 1;
  }
  return balls;
}

async function withMirrors(share: SearchShare, { owned, mirrors }: Routes, balls: Balls): Promise<Balls> {
  const parcels = await share.swap((to) => packed(balls, owned[to]));
  const data = new Int32Array(parcels.reduce((room, parcel) => room + parcel.data.length, balls.data.length));
  data.set(balls.data);
  let at = balls.data.length;
  parcels.forEach((parcel, owner) => {
    data.set(parcel.data, at);
    for (let i = 0; i < parcel.lengths.length; i++) {
      balls.starts[mirrors[owner][i]] = at;
      at += balls.lengths[mirrors[owner][i]] = parcel.lengths[i];
    }
  });
  return { ...balls, data };
}

function packed(balls: Balls, slots: ArrayLike<number>): Pick<Balls, 'lengths' | 'data'> {
  const lengths = new Uint32Array(slots.length);
  for (let i = 0; i < slots.length; i++) lengths[i] = balls.lengths[slots[i]];
  const data = new Int32Array(lengths.reduce(add, 0));
  for (let i = 0, at = 0; i < slots.length; i++) {
    for (let from = balls.starts[slots[i]], end = from + lengths[i]; from < end; from++)
      data[at++] = balls.data[from];
  }
  return { lengths, data };
}
