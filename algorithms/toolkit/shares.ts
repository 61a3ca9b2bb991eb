// Steps that many block programs take.
import type { GraphShare, NumberArray } from '../../shared/api/blocks';
import type { Graph } from '../../shared/api/graph';
import type { IdComparator, VertexId } from '../../shared/ids';
import { add } from './arithmetic';

/** A share of any graph. */
export type AnyShare = GraphShare<unknown, unknown>;

/** The memory that each share may use. It may be less after a worker is lost. */
export function budgetOfShare<V, E>(graph: Graph<V, E>): number {
  return graph.memoryBudgetBytes / graph.numPartitions;
}

/** In a forest of union-find. It halves the path on its way. */
export function findRoot(parents: Uint32Array, slot: number): number {
  while (parents[slot] !== slot) slot = parents[slot] = parents[parents[slot]];
  return slot;
}

/** The sum of all shares' counts. It is an exchange. */
export async function total(share: AnyShare, count: number): Promise<number> {
  return (await share.swap(() => count)).reduce(add);
}

export function concat(...lists: Uint32Array[]): Uint32Array {
  const whole = new Uint32Array(lists.reduce((length, list) => length + list.length, 0));
  lists.reduce((at, list) => (whole.set(list, at), at + list.length), 0);
  return whole;
}

/** Sorts columns by a key below `keyCount`. The key `k` then has the entries `offsets[k]` up to `offsets[k + 1]`. */
export function groupBy<Columns extends NumberArray[]>(
  keyCount: number,
  keys: Uint32Array,
  ...columns: Columns
): [offsets: Uint32Array, ...columns: Columns] {
  const offsets = new Uint32Array(keyCount + 1);
  for (let i = 0; i < keys.length; i++) offsets[keys[i] + 1]++;
  for (let key = 0; key < keyCount; key++) offsets[key + 1] += offsets[key];
  const sorted = columns.map((column) => {
    const next = offsets.slice();
    const result = column.slice();
    for (let i = 0; i < keys.length; i++) result[next[keys[i]]++] = column[i];
    return result;
  });
  return [offsets, ...(sorted as Columns)];
}

/** For each own slot, the smallest id in its group. `groups` has the address of the member that stands for it. */
export async function smallestIds(
  share: AnyShare,
  groups: Uint32Array,
  compare: IdComparator,
): Promise<ArrayLike<VertexId>> {
  // Busy vertices lie together and are mostly in one group, so one message goes for each stretch of equal groups.
  const least = share.ids.slice();
  const addresses = listStretches(groups, least, compare);
  const [slots, offers] = await share.send(addresses, least);
  const names = share.ids.slice();
  for (let i = 0; i < slots.length; i++)
    if (compare(offers[i], names[slots[i]]) < 0) names[slots[i]] = offers[i];
  fillStretches(names, groups, await share.fetch(addresses, names));
  return names;
}

type Ids = AnyShare['ids'];

/** Returns each stretch's group, and moves each one's smallest id to the front of `ids`. */
function listStretches(groups: Uint32Array, ids: Ids, compare: IdComparator): Uint32Array {
  const listed = new Uint32Array(groups.length);
  let count = 0;
  for (let slot = 0; slot < groups.length; slot++) {
    const isFirst = slot === 0 || groups[slot] !== groups[slot - 1];
    if (isFirst) listed[count++] = groups[slot];
    if (isFirst || compare(ids[slot], ids[count - 1]) < 0) ids[count - 1] = ids[slot];
  }
  return listed.subarray(0, count);
}

function fillStretches(into: Ids, groups: Uint32Array, byStretch: Ids): void {
  for (let slot = 0, stretch = 0; slot < groups.length; slot++) {
    if (slot > 0 && groups[slot] !== groups[slot - 1]) stretch++;
    into[slot] = byStretch[stretch];
  }
}
