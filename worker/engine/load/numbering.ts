import { InputError } from '../../../shared/errors';
import { isDigits, type IdKind, type VertexId } from '../../../shared/ids';
import { gather, type Column } from '../../../shared/values/column';
import { sum, type Partition } from '../../exchange/exchange';
import { IdTable, placesByOwner } from '../../storage/id-table';
import { groupByKey, pick } from '../../storage/index-set';
import type { VertexIndex } from '../../storage/vertices';

/** Vertices above this degree are few and all hot, so their order does not matter. */
const TOP_DEGREE = 65_535;

/** Ids, and how many of one share's edges end and start at each. */
export interface IdDegrees {
  ids: Column;
  inDegrees: Uint32Array;
  outDegrees: Uint32Array;
}

/** Agrees on the id type, gives each id to its owner, and returns the job-wide number of each id met here. */
export async function numberVertices(
  partition: Partition,
  { ids, inDegrees, outDegrees }: IdDegrees,
  forceStrings: boolean,
): Promise<{ index: VertexIndex; numbers: Uint32Array }> {
  const kinds = await partition.share(kindOf(ids, forceStrings));
  const idKind = (['text', 'digits'] as const).find((kind) => kinds.includes(kind)) ?? 'number';
  const typedIds = idKind === 'number' ? ids : Array.from(ids, String);

  const places = placesByOwner(typedIds, partition.count);
  const claims = await partition.swap((owner) => ({
    ids: gather(typedIds, places[owner]),
    inDegrees: pick(inDegrees, places[owner]),
    outDegrees: pick(outDegrees, places[owner]),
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

/**
 * Merges the shares' ids, busiest first. Equals go by in-degree: rows of one length then lie together, and the
 * processor foresees where each ends. Further ties keep the file's order, and with it any locality the file has.
 */
function orderByDegree(claims: IdDegrees[]): { ids: Column; indices: Uint32Array[] } {
  const table = new IdTable();
  const degrees = new Uint32Array(sum(claims.map(({ ids }) => ids.length)));
  const inDegrees = new Uint32Array(degrees.length);
  const entries = claims.map((claim) => {
    const found = new Uint32Array(claim.ids.length);
    for (let i = 0; i < found.length; i++) {
      const entry = (found[i] = table.add(claim.ids[i] as VertexId));
      degrees[entry] += claim.inDegrees[i] + claim.outDegrees[i];
      inDegrees[entry] += claim.inDegrees[i];
    }
    return found;
  });
  const byInDegree = highestFirst(inDegrees.subarray(0, table.ids.length));
  const order = pick(byInDegree, highestFirst(pick(degrees, byInDegree)));
  const indexOfEntry = new Uint32Array(order.length);
  for (let index = 0; index < order.length; index++) indexOfEntry[order[index]] = index;
  return { ids: gather(table.ids.values, order), indices: entries.map((found) => pick(indexOfEntry, found)) };
}

/** The places of the degrees, in a stable order. It overwrites them. */
function highestFirst(degrees: Uint32Array): Uint32Array {
  for (let i = 0; i < degrees.length; i++) degrees[i] = TOP_DEGREE - Math.min(degrees[i], TOP_DEGREE);
  return groupByKey(degrees, TOP_DEGREE + 1).order;
}
