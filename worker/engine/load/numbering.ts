import { InputError } from '../../../shared/errors';
import { isDigits, type IdKind, type VertexId } from '../../../shared/ids';
import { gather, type Column } from '../../../shared/values/column';
import { sum, type Partition } from '../../exchange/exchange';
import { IdTable, placesByOwner } from '../../storage/id-table';
import { groupByKey, pick } from '../../storage/index-set';
import type { VertexIndex } from '../../storage/vertices';
import { lookUpAll } from './look-up';
import type { IdDegrees, Share } from './share';
import { similarIdsWarning } from './similar-ids';
import { mergeSpellings } from './spellings';

/** Vertices above this degree are few and all hot, so their order does not matter. */
const TOP_DEGREE = 65_535;

/** With fewer ids, a collection costs more time than the memory is worth. */
const COLLECT_FROM_IDS = 1 << 20;

/** Gives each id to its owner, and returns the job-wide number of each id that the share met. */
export async function numberVertices(
  partition: Partition,
  share: Share,
  forceStrings: boolean,
): Promise<{ index: VertexIndex; numbers: Uint32Array; idWarnings: (string | undefined)[] }> {
  const { claims, places, idKind, spellings, warning } = await claimIds(partition, share, forceStrings);
  const numbers = new Uint32Array(sum(places.map(({ length }) => length)));
  freeDeadArrays(numbers.length);
  const { ids, indices } = orderByDegree(claims.splice(0));
  freeDeadArrays(numbers.length);
  const largest = Math.max(1, ...(await partition.share(ids.length)));
  const stride = Math.ceil(largest / 32) * 32;
  if (stride * partition.count > 2 ** 32) throw new InputError('the graph has more than 2^32 vertices');

  (await partition.lend((to) => indices[to])).forEach((answers, owner) => {
    const asked = places[owner];
    for (let i = 0; i < asked.length; i++) numbers[asked[i]] = owner * stride + answers[i];
  });
  const index = { ids, idKind, stride, spellings };
  const similar = forceStrings ? undefined : await similarIdsWarning(partition, index);
  return { index, numbers, idWarnings: [warning, similar] };
}

/** Agrees on the ids' spellings and type, and sends them to their owners. `places` says which went to whom. */
async function claimIds(partition: Partition, share: Share, forceStrings: boolean) {
  const { ids: written, inDegrees, outDegrees } = share.takeIds();
  freeDeadArrays(written.length);
  const { ids, spellings, warning } = forceStrings
    ? { ids: written }
    : await mergeSpellings(partition, written);
  const kinds = await partition.share(kindOf(ids, forceStrings));
  const idKind: IdKind = (['text', 'digits'] as const).find((kind) => kinds.includes(kind)) ?? 'number';
  const typedIds = idKind === 'number' ? ids : Array.from(ids, String);

  const places = placesByOwner(typedIds, partition.count);
  const claims = await partition.swap((owner): IdDegrees => ({
    ids: gather(typedIds, places[owner]),
    inDegrees: pick(inDegrees, places[owner]),
    outDegrees: pick(outDegrees, places[owner]),
  }));
  return { claims, places, idKind, spellings, warning };
}

/** All edges are waiting, so memory is at its peak, and each step here leaves some 50 bytes for each id. */
function freeDeadArrays(idCount: number): void {
  if (idCount >= COLLECT_FROM_IDS) globalThis.gc?.();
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
  const counts = claims.map(({ ids }) => ids.length);
  const table = new IdTable(Math.max(...counts) * 1.25);
  const degrees = new Uint32Array(sum(counts));
  const inDegrees = new Uint32Array(degrees.length);
  const indices = claims.map((claim) => addClaim(claim, table, degrees, inDegrees));
  const byInDegree = highestFirst(inDegrees.subarray(0, table.ids.length));
  const order = highestFirst(pick(degrees, byInDegree));
  lookUpAll(order, byInDegree);
  const indexOfEntry = degrees;
  for (let index = 0; index < order.length; index++) indexOfEntry[order[index]] = index;
  for (const entries of indices) lookUpAll(entries, indexOfEntry);
  return { ids: gather(table.ids.values, order), indices };
}

/** Returns each id's entry in the table. */
function addClaim(
  claim: IdDegrees,
  table: IdTable,
  degrees: Uint32Array,
  inDegrees: Uint32Array,
): Uint32Array {
  const entries = new Uint32Array(claim.ids.length);
  for (let i = 0; i < entries.length; i++) entries[i] = table.add(claim.ids[i] as VertexId);
  for (let i = 0; i < entries.length; i++) {
    degrees[entries[i]] += claim.inDegrees[i] + claim.outDegrees[i];
    inDegrees[entries[i]] += claim.inDegrees[i];
  }
  return entries;
}

/** The places of the degrees, in a stable order. It overwrites them. */
function highestFirst(degrees: Uint32Array): Uint32Array {
  for (let i = 0; i < degrees.length; i++) degrees[i] = TOP_DEGREE - Math.min(degrees[i], TOP_DEGREE);
  return groupByKey(degrees, TOP_DEGREE + 1).order;
}
