// Turns a batch around: each vertex knows the searches that reached it, and their sources need to know the vertices.
import type { IdComparator, VertexId } from '../../shared/ids';
import { listBeyond } from './balls';
import { type Batch, countResults, type SearchShare } from './searches';

/** The own slots in `sources` started searches, and that of `slots[i]` reached `ids[i]`. */
interface Reports {
  sources: Uint32Array;
  slots: Uint32Array;
  ids: SearchShare['ids'];
}

export async function reportToSources(share: SearchShare, batch: Batch, within: boolean): Promise<Reports> {
  const { start, end, inner, outer } = batch;
  const { values, addresses, ids } = share;
  const sources = share.vertices.filter((slot) => values[slot] >= start && values[slot] < end);
  const own = [sources.map((slot) => values[slot] - start), sources.map((slot) => addresses[slot])];
  const addressAt = new Uint32Array(end - start);
  for (const [positions, theirs] of await share.swap(() => own))
    positions.forEach((position, i) => (addressAt[position] = theirs[i]));

  const found = new Int32Array(countResults(batch, within));
  const reached = Array.isArray(ids) ? new Array<VertexId>(found.length) : new Float64Array(found.length);
  const marks = new Int32Array(outer.words);
  let at = 0;
  for (const slot of share.vertices) {
    const stop = listBeyond(outer, within ? undefined : inner, slot, marks, found, at);
    while (at < stop) reached[at++] = ids[slot];
  }
  const [slots, arrived] = await share.send(
    new Uint32Array(found).map((position) => addressAt[position]),
    reached,
  );
  return { sources, slots, ids: arrived };
}

/** By own slot: the others that its search reached, in id order, or null if it started none. */
export function setsOf(
  share: SearchShare,
  { sources, slots, ids }: Reports,
  compare: IdComparator,
): (VertexId[] | null)[] {
  const sets = new Array<VertexId[] | null>(share.ownCount).fill(null);
  const own = share.ids;
  for (const slot of sources) sets[slot] = [];
  for (let i = 0; i < slots.length; i++) if (ids[i] !== own[slots[i]]) sets[slots[i]]!.push(ids[i]);
  for (const slot of sources) sets[slot]!.sort(compare);
  return sets;
}
