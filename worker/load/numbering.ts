import { InputError } from '../../shared/errors';
import { isDigits, type IdKind, type VertexId } from '../../shared/ids';
import { gather, type Column } from '../../shared/values/column';
import { sum, type Partition } from '../exchange/exchange';
import { IdTable, placesByOwner } from '../partition/id-table';
import { groupByKey, pick } from '../partition/index-set';
import type { VertexIndex } from '../partition/vertices';

/** Vertices above this degree are few and all hot, so their order does not matter. */
const TOP_DEGREE = 65_535;

/** Agrees on the id type, gives each id to its owner, and returns the job-wide number of each id met here. */
export async function numberVertices(
  partition: Partition,
  { ids, degrees }: { ids: Column; degrees: Uint32Array },
  forceStrings: boolean,
): Promise<{ index: VertexIndex; numbers: Uint32Array }> {
  const kinds = await partition.share(kindOf(ids, forceStrings));
  const idKind = (['text', 'digits'] as const).find((kind) => kinds.includes(kind)) ?? 'number';
  const typedIds = idKind === 'number' ? ids : Array.from(ids, String);

  const places = placesByOwner(typedIds, partition.count);
  const claims = await partition.swap((owner) => ({
    ids: gather(typedIds, places[owner]),
    degrees: pick(degrees, places[owner]),
  }));
  const owned = orderByDegree(claims);
  const largest = Math.max(1, ...(await partition.share(owned.ids.length)));
  const stride = Math.ceil(largest / 32) * 32;
  if (stride * partition.count > 2 ** 32) throw new InputError('the graph has more than 2^32 vertices');

  const numbers = new Uint32Array(ids.length);
  const answers = await partition.swap((to) => owned.indices[to]);
  answers.forEach((indices, owner) => {
    for (let i = 0; i < indices.length; i++) numbers[places[owner][i]] = owner * stride + indices[i];
  });
  return { index: { ids: owned.ids, idKind, stride }, numbers };
}

function kindOf(ids: Column, forceStrings: boolean): IdKind {
  if (!Array.isArray(ids)) return forceStrings ? 'digits' : 'number';
  return ids.every((id) => typeof id === 'number' || isDigits(id as string)) ? 'digits' : 'text';
}

/** Merges the shares' ids, busiest first. Ties keep the file's order, and with it any locality the file has. */
function orderByDegree(claims: { ids: Column; degrees: Uint32Array }[]): {
  ids: Column;
  indices: Uint32Array[];
} {
  const table = new IdTable();
  const totals = new Uint32Array(sum(claims.map(({ ids }) => ids.length)));
  const entries = claims.map(({ ids, degrees }) => {
    const found = new Uint32Array(ids.length);
    for (let i = 0; i < ids.length; i++) totals[(found[i] = table.add(ids[i] as VertexId))] += degrees[i];
    return found;
  });
  const keys = totals.subarray(0, table.ids.length);
  for (let i = 0; i < keys.length; i++) keys[i] = TOP_DEGREE - Math.min(keys[i], TOP_DEGREE);
  const { order } = groupByKey(keys, TOP_DEGREE + 1);
  const indexOfEntry = new Uint32Array(order.length);
  for (let index = 0; index < order.length; index++) indexOfEntry[order[index]] = index;
  return { ids: gather(table.ids.values, order), indices: entries.map((found) => pick(indexOfEntry, found)) };
}
