import { InputError } from '../../shared/errors';
import { plainInteger, usualSpelling, type IdKind, type VertexId } from '../../shared/ids';
import type { Column } from '../../shared/values/column';
import type { Edges } from './edges';
import { IdTable } from './id-table';
import { everyIndex, flagged } from './index-set';
import type { Values } from './values';

/**
 * The vertices that a partition owns, busiest first, so that the values read most often share cache lines.
 * All graphs and vertex sets that derive from one graph share its numbering, so a join among them is a zip.
 */
export type VertexIndex = {
  ids: Column;
  idKind: IdKind;
  /** A vertex's number across the job is `owner × stride + index`. A multiple of 32. */
  stride: number;
  /** Absent when ids are matched exactly as written. The same on every partition. */
  spellings?: Spellings;
  /** The input was read as undirected. */
  undirected?: boolean;
};

/** The ids that `usualSpelling` does not lead to: it leads to `written[i]`, which stands for `ids[i]`. */
export type Spellings = { written: string[]; ids: string[] };

/** Values for some of a partition's vertices. */
export type Vertices = {
  values: Values;
  /** 1 for each vertex in the set. Absent when all are. */
  present?: Uint8Array;
  /** Absent when it is the input's. */
  index?: VertexIndex;
};

/** What an operator leaves that makes vertices and edges at once. */
export type WholeGraph = Vertices & { edges: Edges };

/** The stride for a graph of which each partition owns so many vertices. */
export async function strideFor(
  partition: { count: number; share(count: number): Promise<number[]> },
  ownCount: number,
): Promise<number> {
  const stride = Math.ceil(Math.max(1, ...(await partition.share(ownCount))) / 32) * 32;
  if (stride * partition.count >= 2 ** 32) throw new InputError('the graph has more than 2^32 vertices');
  return stride;
}

export function membersOf({ values, present }: Vertices): Uint32Array {
  return present ? flagged(present) : everyIndex(values.length);
}

export function includes({ present }: Vertices, vertex: number): boolean {
  return present === undefined || present[vertex] !== 0;
}

/** What a user wrote, as an id of the graph's type; `undefined` if no id can be written so. */
export function asId(
  written: unknown,
  { idKind, spellings }: Pick<VertexIndex, 'idKind' | 'spellings'>,
): VertexId | undefined {
  if (idKind === 'number' && Number.isSafeInteger(written)) return written as number;
  if (typeof written !== 'string' && typeof written !== 'number' && typeof written !== 'bigint')
    return undefined;
  const text = spellings ? spellingInGraph(String(written), spellings) : String(written);
  return idKind === 'number' ? plainInteger(text) : text;
}

const spellingTables = new WeakMap<Spellings, IdTable>();

function spellingInGraph(text: string, spellings: Spellings): string {
  const usual = usualSpelling(text);
  if (spellings.written.length === 0) return usual;
  let table = spellingTables.get(spellings);
  if (!table) spellingTables.set(spellings, (table = tableOf(spellings.written)));
  return spellings.ids[table.find(usual)] ?? usual;
}

function tableOf(ids: Column): IdTable {
  const table = new IdTable();
  for (const id of ids) table.add(id as VertexId);
  return table;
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
    lookup.table = tableOf(index.ids);
  }
  return lookup.table.find(id);
}
