// Between the parts of stages in memory and their stored forms.
import type { PartitionStrategy } from '../../../shared/api/graph';
import type { IdKind } from '../../../shared/ids';
import type { Column } from '../../../shared/values/column';
import { estimateBytes } from '../../../shared/values/size';
import type { MutatedGraph } from '../../engine/graphs/mutation';
import type { BlockState, ProgramState, VertexState } from '../../engine/program';
import { sum } from '../../exchange/exchange';
import type { RunResult } from '../../operators/runs';
import type { Part } from '../../operators/stages';
import { SpillableValues } from '../../storage/spillable-values';
import { EdgeBlock } from '../../storage/blocks';
import type { Edges } from '../../storage/edges';
import { RowStore, type StoredRows } from '../../storage/row-store';
import { bytesOf, spillableWords, wordsIn } from '../../storage/spillable';
import { isRecords, type Values } from '../../storage/values';
import type { VertexIndex, Vertices } from '../../storage/vertices';
import { Deferred, type Draft, type ReadOnce } from './blobs';
import type {
  Blob,
  StoredEdges,
  StoredIndex,
  StoredMutations,
  StoredPart,
  StoredRunState,
  StoredTable,
  StoredValues,
  StoredVertices,
} from './format';

/** About 8 MiB of edges, or 2 MiB of a table's pages, so that no blob grows with their number. */
const BLOCKS_PER_BLOB = 64;

type AnyVertices = Vertices & Partial<RunResult>;

/** Every field of `T`, so that one which is added there and not restored here is a type error. */
type Whole<T> = { [Field in keyof Required<T>]: T[Field] };

export function storePart(part: Part, draft: Draft): StoredPart {
  if ('topology' in part) return storeEdges(part as Edges, draft);
  if ('rows' in part) return storeTable(part as StoredRows, draft);
  return 'stride' in part
    ? storeIndex(part as VertexIndex, draft)
    : storeVertices(part as AnyVertices, draft);
}

export function openPart(stored: StoredPart, read: ReadOnce): Promise<Part> {
  if (stored.kind === 'table') return openTable(stored, read);
  if (stored.kind === 'edges') return openEdges(stored, read);
  return stored.kind === 'index' ? openIndex(stored, read) : openVertices(stored, read);
}

function storeIndex({ ids, idKind, stride, spellings, undirected }: VertexIndex, draft: Draft): StoredIndex {
  return {
    kind: 'index',
    ids: addValues(ids, draft),
    idKind,
    stride,
    undirected,
    spellings: spellings && draft.addOnce(spellings, [{ written: spellings.written, ids: spellings.ids }])[0],
  };
}

async function openIndex(
  { ids, idKind, stride, spellings, undirected }: StoredIndex,
  read: ReadOnce,
): Promise<Whole<VertexIndex>> {
  return {
    ids: (await read([ids], openValues)) as Column,
    idKind: idKind as IdKind,
    stride,
    undirected,
    spellings: spellings ? await read([spellings], (own) => own) : undefined,
  };
}

function storeVertices(
  { values, present, summary, index, edges }: AnyVertices,
  draft: Draft,
): StoredVertices {
  return {
    kind: 'vertices',
    values: addValues(values, draft),
    present: present && draft.addOnce(present, [present])[0],
    summary: summary && draft.addOnce(summary, [summary])[0],
    ...(index && { index: storeIndex(index, draft) }),
    ...(edges && { edges: storeEdges(edges, draft) }),
  };
}

async function openVertices(
  { values, present, summary, index, edges }: StoredVertices,
  read: ReadOnce,
): Promise<Whole<AnyVertices>> {
  return {
    values: await read([values], openValues),
    present: present ? await read([present], (flags) => flags) : undefined,
    summary: summary ? await read([summary], (stored) => stored as RunResult['summary']) : undefined,
    index: index && (await openIndex(index, read)),
    edges: edges && (await openEdges(edges, read)),
  };
}

function storeEdges({ topology, attrs, flipped, missingWeight, index }: Edges, draft: Draft): StoredEdges {
  const { blocks, slots, ids, strategy, rowDegrees, neighborDegrees, neighborCounts } = topology;
  const { numbers, starts, counts } = slots;
  const routes = topology.routes.map(({ vertices, sides }) => ({ vertices, sides }));
  const links = { strategy, routes, rowDegrees, neighborDegrees };
  const allLinks = new Deferred(estimateBytes(links) + neighborCounts.byteLength, () => ({
    ...links,
    neighborCounts: neighborCounts.get(),
  }));
  return {
    kind: 'edges',
    blocks: draft.addOnce(
      blocks,
      inGroups(blocks, (block) => wordsIn(block.bytes())),
    ),
    attrs:
      attrs &&
      draft.addOnce(
        attrs,
        inGroups(attrs, ({ values }) => storeValues(values)),
      ),
    slots: draft.addOnce(slots, [{ numbers, starts, counts }])[0],
    slotIds: addValues(ids, draft),
    links: draft.addOnce(topology, [allLinks])[0],
    flipped,
    missingWeight,
    ...(index && { index: storeIndex(index, draft) }),
  };
}

async function openEdges(stored: StoredEdges, read: ReadOnce): Promise<Whole<Edges>> {
  const blocks = await fromGroups(stored.blocks, read, (words) => new EdgeBlock(bytesOf(words)));
  const slots = await read([stored.slots], (own) => own);
  const ids = (await read([stored.slotIds], openValues)) as Column;
  return {
    topology: await read([stored.links], (links) => ({
      ...links,
      strategy: links.strategy as PartitionStrategy,
      neighborCounts: spillableWords(links.neighborCounts),
      blocks,
      slots,
      ids,
    })),
    attrs:
      stored.attrs &&
      (await fromGroups(stored.attrs, read, (values) => new SpillableValues(openValues(values)))),
    flipped: stored.flipped,
    missingWeight: stored.missingWeight,
    index: stored.index && (await openIndex(stored.index, read)),
  };
}

function storeTable({ rows }: StoredRows, draft: Draft): StoredTable {
  return {
    kind: 'table',
    pages: draft.addOnce(
      rows,
      inGroups(rows.pages, (page) => page.bytes()),
    ),
  };
}

async function openTable({ pages }: StoredTable, read: ReadOnce): Promise<StoredRows> {
  const rows = new RowStore();
  return { rows: await read.inTurn(pages, rows, (group) => group.forEach((page) => rows.addPage(page))) };
}

export function storeMutations(saved: ProgramState, draft: Draft): StoredMutations | undefined {
  if ('step' in saved || !saved.mutated) return undefined;
  const { index, edges, present, removed } = saved.mutated;
  return {
    index: index && storeIndex(index, draft),
    edges: storeEdges(edges, draft),
    present: present && draft.addOnce(present, [present])[0],
    removed: removed && draft.addOnce(removed, [removed])[0],
  };
}

export async function openMutations(
  { index, edges, present, removed }: StoredMutations,
  values: Values,
  read: ReadOnce,
): Promise<Whole<MutatedGraph>> {
  return {
    values,
    index: index && (await openIndex(index, read)),
    edges: await openEdges(edges, read),
    present: present ? await read([present], (flags) => flags) : undefined,
    removed: removed ? await read([removed], (flags) => flags) : undefined,
  };
}

export function storeRunState(saved: ProgramState): StoredRunState {
  if ('step' in saved) return { step: saved.step, state: saved.state };
  const { values, letters, awake } = saved;
  return {
    values: storeValues(values),
    receivers: letters.vertices,
    messages: storeValues(letters.messages),
    awake,
  };
}

export function openRunState(
  stored: StoredRunState,
): Whole<Omit<VertexState, 'mutated'>> | Whole<BlockState> {
  if ('step' in stored) return { step: stored.step, state: stored.state };
  const { values, receivers, messages, awake } = stored;
  return {
    values: openValues(values),
    letters: { vertices: receivers, messages: openValues(messages) },
    awake,
  };
}

function addValues(values: Values, draft: Draft): Blob<StoredValues> {
  return draft.addOnce(values, [storeValues(values)])[0];
}

function storeValues(values: Values): StoredValues {
  if (isRecords(values)) return { form: 'records', fields: values.fields, columns: values.columns };
  return Array.isArray(values) ? { form: 'any', values } : { form: 'numbers', numbers: values };
}

function openValues(stored: StoredValues): Values {
  if (stored.form !== 'records') return stored.form === 'any' ? stored.values : stored.numbers;
  const { fields, columns } = stored;
  return { fields, columns, length: columns[0].length };
}

/** What may lie on disk is read a group at a time, as it is written. */
function inGroups<T extends { byteLength: number }, Stored>(
  all: readonly T[],
  store: (each: T) => Stored,
): Deferred<Stored[]>[] {
  return Array.from({ length: Math.ceil(all.length / BLOCKS_PER_BLOB) }, (_, number) => {
    const group = all.slice(number * BLOCKS_PER_BLOB, (number + 1) * BLOCKS_PER_BLOB);
    return new Deferred(sum(group.map(({ byteLength }) => byteLength)), () => group.map(store));
  });
}

function fromGroups<Stored, T>(
  names: Blob<Stored[]>[],
  read: ReadOnce,
  open: (stored: Stored) => T,
): Promise<T[]> {
  const all: T[] = [];
  return read.inTurn(names, all, (group) => all.push(...group.map(open)));
}
