import { isDigits, type IdKind, type VertexId } from '../../../shared/ids';
import { gather, type Column } from '../../../shared/values/column';
import { sum, type Partition } from '../../exchange/exchange';
import { IdTable, positionsByOwner } from '../../storage/id-table';
import { groupByKey, pick } from '../../storage/index-set';
import { strideFor, type VertexIndex } from '../../storage/vertices';
import { freeIdArrays } from './dead-arrays';
import { IdInterner } from './id-interner';
import { lookUpAll } from './look-up';
import type { IdDegrees, Share } from './share';
import { mergeSpellings } from './spellings';

/** Vertices above this degree are few and all hot, so their order does not matter. */
const TOP_DEGREE = 65_535;

/** Gives each id to its owner, and returns the job-wide number of each id that the share met. */
export async function numberVertices(
  partition: Partition,
  share: Share,
  forceStrings: boolean,
): Promise<{ index: VertexIndex; numbers: Uint32Array; warning?: string }> {
  const { claims, positions, idKind, spellings, warning } = await claimIds(partition, share, forceStrings);
  const numbers = new Uint32Array(sum(positions.map(({ length }) => length)));
  freeIdArrays(numbers.length);
  const owned = mergeClaims(claims, idKind);
  claims.length = 0;
  freeIdArrays(numbers.length);
  const { ids, indices } = orderByDegree(owned);
  const stride = await strideFor(partition, ids.length);

  (await partition.lend((to) => indices[to])).forEach((answers, owner) => {
    const asked = positions[owner];
    for (let i = 0; i < asked.length; i++) numbers[asked[i]] = owner * stride + answers[i];
  });
  return { index: { ids, idKind, stride, spellings }, numbers, warning };
}

/**
 * Agrees on the ids' spellings and type, and sends them to their owners. `positions` says which went to whom.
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

  const positions = positionsByOwner(typedIds, partition.count);
  // Lending them would leave the outboxes twice as large as a superstep needs them.
  const arrived = await partition.swap(
    (owner) =>
      [
        gather(typedIds, positions[owner]),
        pick(inDegrees, positions[owner]),
        pick(outDegrees, positions[owner]),
      ] as const,
  );
  const claims = arrived.map(([ids, inDegrees, outDegrees]) => ({ ids, inDegrees, outDegrees }));
  return { claims, positions, idKind, spellings, warning };
}

function kindOf(ids: Column, forceStrings: boolean): IdKind {
  if (!Array.isArray(ids)) return forceStrings ? 'digits' : 'number';
  return ids.every((id) => typeof id === 'number' || isDigits(id as string)) ? 'digits' : 'text';
}

/** The ids that one owner was sent, each once, in the order of the file. `entries` has each claimed id's position. */
interface Owned {
  ids: Column;
  degrees: Uint32Array;
  inDegrees: Uint32Array;
  entries: Uint32Array[];
}

function mergeClaims(claims: IdDegrees[], idKind: IdKind): Owned {
  const entries = claims.map(({ ids }) => new Uint32Array(ids.length));
  const ids = (idKind === 'number' ? distinctNumbers : distinctStrings)(claims, entries);
  const degrees = new Uint32Array(ids.length);
  const inDegrees = new Uint32Array(ids.length);
  claims.forEach((claim, i) => addDegrees(claim, entries[i], degrees, inDegrees));
  return { ids, degrees, inDegrees, entries };
}

// These two fill `entries`.

function distinctNumbers(claims: IdDegrees[], entries: Uint32Array[]): Column {
  const interner = new IdInterner();
  claims.forEach(({ ids }, i) => interner.intern(ids as Float64Array, entries[i]));
  return interner.ids();
}

function distinctStrings(claims: IdDegrees[], entries: Uint32Array[]): Column {
  const table = new IdTable(Math.max(...entries.map(({ length }) => length)) * 1.25);
  claims.forEach(({ ids }, i) => {
    for (let position = 0; position < ids.length; position++)
      entries[i][position] = table.add(ids[position] as VertexId);
  });
  return table.ids.build();
}

function addDegrees(
  claim: IdDegrees,
  entries: Uint32Array,
  degrees: Uint32Array,
  inDegrees: Uint32Array,
): void {
  for (let i = 0; i < entries.length; i++) {
    degrees[entries[i]] += claim.inDegrees[i] + claim.outDegrees[i];
    inDegrees[entries[i]] += claim.inDegrees[i];
  }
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

/** The positions of the degrees, in a stable order. It overwrites them. */
function highestFirst(degrees: Uint32Array): Uint32Array {
  const top = Math.min(highest(degrees), TOP_DEGREE);
  for (let i = 0; i < degrees.length; i++) degrees[i] = top - Math.min(degrees[i], top);
  return groupByKey(degrees, top + 1).order;
}

function highest(degrees: Uint32Array): number {
  let most = 0;
  for (let i = 0; i < degrees.length; i++) if (degrees[i] > most) most = degrees[i];
  return most;
}
