import { plainInteger, type IdKind, type VertexId } from '../../shared/ids';
import type { Column } from '../../shared/values/column';
import type { Partition } from '../exchange/exchange';
import { IdTable } from './id-table';
import { everyIndex, flagged } from './index-set';
import type { Values } from './values';

/**
 * The vertices that a partition owns, busiest first, so that the values read most often share cache lines.
 * A job never gains vertices, so all its graphs and vertex sets share this numbering, and a join is a zip.
 */
export type VertexIndex = {
  ids: Column;
  idKind: IdKind;
  /** A vertex's number across the job is `owner × stride + index`. A multiple of 32. */
  stride: number;
};

export interface IndexedPartition extends Partition {
  readonly index: VertexIndex;
}

/** Values for some of a partition's vertices. */
export type Vertices = {
  values: Values;
  /** 1 for each vertex in the set. Absent when all are. */
  present?: Uint8Array;
};

export function membersOf({ values, present }: Vertices): Uint32Array {
  return present ? flagged(present) : everyIndex(values.length);
}

export function includes({ present }: Vertices, vertex: number): boolean {
  return present === undefined || present[vertex] !== 0;
}

/** What a user wrote, as an id of the graph's type; `undefined` if no id can be written so. */
export function asId(written: unknown, kind: IdKind): VertexId | undefined {
  if (typeof written !== 'string' && typeof written !== 'number' && typeof written !== 'bigint')
    return undefined;
  if (kind !== 'number') return String(written);
  return Number.isSafeInteger(written) ? (written as number) : plainInteger(String(written));
}

/** A job that looks up only its source vertex should not pay for a hash table. */
const SEARCHES_BEFORE_TABLE = 16;
const lookups = new WeakMap<VertexIndex, { searches: number; table?: IdTable }>();

/** The index of an id among the partition's vertices, or −1. */
export function findVertex(index: VertexIndex, id: VertexId): number {
  let lookup = lookups.get(index);
  if (!lookup) lookups.set(index, (lookup = { searches: 0 }));
  if (!lookup.table) {
    if (lookup.searches++ < SEARCHES_BEFORE_TABLE) return index.ids.indexOf(id as number);
    lookup.table = new IdTable();
    for (const owned of index.ids) lookup.table.add(owned as VertexId);
  }
  return lookup.table.find(id);
}
