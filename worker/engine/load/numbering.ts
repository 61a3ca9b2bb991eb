import { InputError } from '../../../shared/errors';
import { isDigits, type IdKind, type VertexId } from '../../../shared/ids';
import { gather, type Column } from '../../../shared/values/column';
import { sum, type Partition } from '../../exchange/exchange';
import { IdTable, placesByOwner } from '../../storage/id-table';
import { groupByKey, pick } from '../../storage/index-set';
import type { VertexIndex } from '../../storage/vertices';
import { freeIdArrays } from './dead-arrays';
import { lookUpAll } from './look-up';
import type { IdDegrees, Share } from './share';
import { similarIdsWarning } from './similar-ids';
import { mergeSpellings } from './spellings';

/** Vertices above this degree are few and all hot, so their order does not matter. */
const TOP_DEGREE = 65_535;

/** Gives each id to its owner, and returns the job-wide number of each id that the share met. */
export async function numberVertices(
  partition: Partition,
  share: Share,
  forceStrings: boolean,
): Promise<{ index: VertexIndex; numbers: Uint32Array; idWarnings: (string | undefined)[] }> {
  const { claims, places, idKind, spellings, warning } = await claimIds(partition, share, forceStrings);
  const numbers = new Uint32Array(sum(places.map(({ length }) => length)));
  freeIdArrays(numbers.length);
  const owned = mergeClaims(claims);
  claims.length = 0;
  freeIdArrays(numbers.length);
  const { ids, indices } = orderByDegree(owned);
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

/**
 * Agrees on the ids' spellings and type, and sends them to their owners. `places` says which went to whom. The claims
 * are good until the next exchange.
 */
async function claimIds(partition: Partition, share: Share, forceStrings: boolean) {
  const { ids: written, inDegrees, outDegrees } = share.takeIds();
  freeIdArrays(written.length);
  const { ids, spellings, warning } = forceStrings
    ? { ids: written }
    : await mergeSpellings(partition, written);
  const kinds = await partition.share(kindOf(ids, forceStrings));
  const idKind: IdKind = (['text', 'digits'] as const).find((kind) => kinds.includes(kind)) ?? 'number';
  const typedIds = idKind === 'number' ? ids : Array.from(ids, String);

  const places = placesByOwner(typedIds, partition.count);
  const lent = await partition.lend(
    (owner) =>
      [
        gather(typedIds, places[owner]),
        pick(inDegrees, places[owner]),
        pick(outDegrees, places[owner]),
      ] as const,
  );
  const claims = lent.map(([ids, inDegrees, outDegrees]) => ({ ids, inDegrees, outDegrees }));
  return { claims, places, idKind, spellings, warning };
}

function kindOf(ids: Column, forceStrings: boolean): IdKind {
  if (!Array.isArray(ids)) return forceStrings ? 'digits' : 'number';
  return ids.every((id) => typeof id === 'number' || isDigits(id as string)) ? 'digits' : 'text';
}

/** The ids that one owner was sent, each once, in the order of the file. `entries` has each claimed id's place. */
interface Owned {
  ids: Column;
  degrees: Uint32Array;
  inDegrees: Uint32Array;
  entries: Uint32Array[];
}

function mergeClaims(claims: IdDegrees[]): Owned {
  const counts = claims.map(({ ids }) => ids.length);
  const table = new IdTable(Math.ceil(Math.max(...counts) * 1.25));
  const degrees = new Uint32Array(sum(counts));
  const inDegrees = new Uint32Array(degrees.length);
  const entries = claims.map((claim) => addClaim(claim, table, degrees, inDegrees));
  return { ids: table.ids.values, degrees, inDegrees: inDegrees.subarray(0, table.ids.length), entries };
}

/**
 * Busiest first. Equals go by in-degree: rows of one length then lie together, and the processor foresees where each
 * ends. Further ties keep the file's order, and with it any locality the file has. It overwrites its argument.
 */
function orderByDegree({ ids, degrees, inDegrees, entries }: Owned): { ids: Column; indices: Uint32Array[] } {
  const byInDegree = highestFirst(inDegrees);
  const order = highestFirst(pick(degrees, byInDegree));
  lookUpAll(order, byInDegree);
  const indexOfEntry = degrees;
  for (let index = 0; index < order.length; index++) indexOfEntry[order[index]] = index;
  for (const claimed of entries) lookUpAll(claimed, indexOfEntry);
  return { ids: gather(ids, order), indices: entries };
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
