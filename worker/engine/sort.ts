import { idComparator, type IdKind, type VertexId } from '../../shared/ids';
import { concatenated, gather, type Column } from '../../shared/values/column';
import { everyIndex, groupByKey, pick, placesByKey } from '../storage/index-set';
import type { IndexedPartition } from '../storage/vertices';

const SAMPLES_PER_PARTITION = 64;
/** Three digits of this size span the safe integers. */
const RADIX = 2 ** 18;
/** Fewer rows are sorted faster by comparing. */
const RADIX_FROM_ROWS = 4096;

/**
 * Sorts rows across all partitions by their first `keys` columns, which hold ids. Each partition ends with one
 * stretch, and the stretches follow the partitions' order.
 */
export async function sortById(
  partition: IndexedPartition,
  columns: Column[],
  keys: number,
): Promise<Column[]> {
  const { idKind } = partition.index;
  const places = await splitByRange(partition, columns[0]);
  const arrived = await partition.swap((to) => columns.map((column) => gather(column, places[to])));
  const joined = columns.map((_, column) => concatenated(arrived.map((rows) => rows[column])));
  const order = idOrder(joined.slice(0, keys), idKind);
  return joined.map((column) => gather(column, order));
}

/** The rows in the order of their ids. Equal rows keep their order. */
export function idOrder(keys: Column[], idKind: IdKind): Uint32Array {
  const rows = everyIndex(keys[0].length);
  if (idKind === 'number' && rows.length >= RADIX_FROM_ROWS) {
    return keys.reduceRight((order, ids) => byRadix(order, ids as Float64Array), rows);
  }
  const compare = idComparator(idKind);
  const [first, second] = keys as VertexId[][];
  return Uint32Array.from(
    Array.from(rows).sort(
      (a, b) => compare(first[a], first[b]) || (second ? compare(second[a], second[b]) : 0),
    ),
  );
}

function byRadix(order: Uint32Array, ids: Float64Array): Uint32Array {
  const digits = new Uint32Array(order.length);
  for (const scale of [1, RADIX, RADIX ** 2]) {
    // Only the top digit has a sign.
    const offset = scale === RADIX ** 2 ? RADIX / 2 : 0;
    let varying = 0;
    for (let i = 0; i < order.length; i++) {
      digits[i] = (Math.floor(ids[order[i]] / scale) + offset) & (RADIX - 1);
      varying |= digits[i] ^ digits[0];
    }
    if (varying !== 0) order = pick(order, groupByKey(digits, RADIX).order);
  }
  return order;
}

/** For each partition, the places of the ids in its stretch. The stretches are cut at sampled ids. */
async function splitByRange(partition: IndexedPartition, ids: Column): Promise<Uint32Array[]> {
  const compare = idComparator(partition.index.idKind);
  const taken = Math.min(ids.length, SAMPLES_PER_PARTITION * partition.count);
  const own = Array.from(
    { length: taken },
    (_, i) => ids[Math.floor(((i + 0.5) * ids.length) / taken)] as VertexId,
  );
  const samples = (await partition.share(own)).flat().sort(compare);
  const cuts = Array.from(
    { length: partition.count - 1 },
    (_, i) => samples[Math.floor(((i + 1) * samples.length) / partition.count)],
  );
  const stretches = new Uint32Array(ids.length);
  for (let row = 0; row < ids.length; row++) {
    let low = 0;
    for (let high = cuts.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (compare(ids[row] as VertexId, cuts[middle]) < 0) high = middle;
      else low = middle + 1;
    }
    stretches[row] = low;
  }
  return placesByKey(stretches, partition.count);
}
