// Whatever a job returns, as values on a graph's vertices or on pairs of them.
import type { Graph } from '../../../shared/api/graph';
import type { VertexSet } from '../../../shared/api/sets';
import type { Table } from '../../../shared/api/table';
import { JobError } from '../../../shared/errors';
import type { VertexId } from '../../../shared/ids';
import { showId } from '../../engine/blame';
import { LazyEdgeSet } from '../../operators/edge-set';
import { LazyGraph } from '../../operators/graph';
import { plainSource } from '../../operators/row-source';
import type { Runtime } from '../../operators/runtime';
import { LazyTable } from '../../operators/table';
import { LazyVertexSet } from '../../operators/vertex-set';
import type { Edges } from '../../storage/edges';
import type { Vertices } from '../../storage/vertices';
import { isRecord } from '../output/survey';

export type AnyGraph = Graph<unknown, unknown>;
export type Pair = [src: VertexId, dst: VertexId, value: unknown];

export interface Subject {
  /** Its vertices hold their rows of the vertex file. */
  graph: AnyGraph;
  /** Empty for a result on pairs. */
  values: VertexSet<unknown>;
  pairs?: Table<Pair>;
}

const END_FIELDS = [
  ['src', 'dst'],
  ['srcId', 'dstId'],
];

/** A built-in's own edges may be changed for its method, so only those of a job file's graph are shown. */
export async function subjectOf(
  runtime: Runtime,
  input: AnyGraph,
  result: unknown,
  isJobFile: boolean,
): Promise<Subject> {
  if (result instanceof LazyGraph) {
    await result.ready();
    const graph = isJobFile ? result.outerJoinVertices(input.vertices, (_id, _value, row) => row) : input;
    return { graph, values: result.vertices };
  }
  if (result instanceof LazyVertexSet) return onVertices(input, result.toTable());
  if (result instanceof LazyEdgeSet) return onPairs(input, pairsIn(runtime, result));
  if (result instanceof LazyTable) return inTable(input, result.cache());
  if (/Generator/.test(Object.prototype.toString.call(result))) {
    let all = input.parallelize<[VertexId, unknown]>([]);
    for await (const set of result as AsyncIterable<unknown>) {
      const vertices = set instanceof LazyGraph ? set.vertices : set;
      if (!(vertices instanceof LazyVertexSet))
        throw new JobError('a job that is a generator may yield only graphs and vertex sets');
      const table = vertices.toTable().cache();
      await table.count();
      all = all.union(table);
    }
    return onVertices(input, all);
  }
  throw unfit('the job returned a plain value');
}

async function inTable(graph: AnyGraph, table: Table<unknown>): Promise<Subject> {
  const count = await table.count();
  const holdsFor = async (test: (row: unknown) => boolean) => (await table.filter(test).count()) === count;
  const records = table as Table<Record<string, VertexId>>;
  if (await holdsFor((row) => Array.isArray(row) && row.length === 2))
    return onVertices(graph, table as Table<[VertexId, unknown]>);
  for (const [src, dst] of END_FIELDS) {
    if (!(await holdsFor((row) => isRecord(row) && src in row && dst in row))) continue;
    const pairs = records.map((row): Pair => [row[src], row[dst], restOf(row, src, dst)]);
    return onPairs(graph, pairs);
  }
  if (!(await holdsFor((row) => isRecord(row) && 'id' in row)))
    throw unfit("the rows of the job's table name no vertices");
  const values = records.map((row): [VertexId, unknown] => [row.id, restOf(row, 'id')]);
  return onVertices(graph, values);
}

function restOf(row: Record<string, unknown>, ...taken: string[]): unknown {
  const rest = Object.entries(row).filter(([field]) => !taken.includes(field));
  return rest.length === 1 && /^(value|attr)$/.test(rest[0][0]) ? rest[0][1] : Object.fromEntries(rest);
}

async function onVertices(graph: AnyGraph, rows: Table<[VertexId, unknown]>): Promise<Subject> {
  const ids = rows.map(([id]) => id);
  await checkIds(graph, ids, 1);
  return { graph, values: graph.vertices.innerJoin(rows, (_id, _row, value) => value) };
}

async function onPairs(graph: AnyGraph, pairs: Table<Pair>): Promise<Subject> {
  const ends = pairs.flatMap(([src, dst]) => [src, dst]);
  await checkIds(graph, ends, Infinity);
  return { graph, values: graph.vertices.filter(() => false), pairs };
}

/** A join would drop the rows of other ids without a word. */
async function checkIds(graph: AnyGraph, ids: Table<VertexId>, mostRows: number): Promise<void> {
  const { idType } = graph;
  const refuse = (id: unknown, fault: string): never => {
    throw unfit(`the job's result has the id ${showId(id as VertexId)}${fault}`);
  };
  for (const id of await ids.filter((id) => typeof id !== idType).take(1))
    refuse(id, `, but the ids of the input are ${idType}s`);
  const faults = ids
    .map((id) => [id, 1] as const)
    .reduceByKey((a, b) => a + b)
    .leftOuterJoin(graph.vertices.mapValues(() => true).toTable())
    .filter(([, [rows, isKnown]]) => !isKnown || rows > mostRows);
  for (const [id, [rows, isKnown]] of await faults.take(1))
    refuse(id, isKnown ? ` in ${rows} rows` : ', which is not in the input');
}

/** `toTable` would lose the ends of edges that have been mapped. */
function pairsIn(runtime: Runtime, set: LazyEdgeSet<unknown>): Table<Pair> {
  const source = plainSource('pairs', set.stages, async (partition, parts: [Edges, Vertices], take) => {
    const columns = await set.resultColumns(runtime.numberedAs(partition, parts[0]), ...parts);
    const [sources, targets, values] = [columns[0], columns[1], columns.at(-1)!];
    for (let row = 0; row < values.length; row++) take([sources[row], targets[row], values[row]]);
  });
  return new LazyTable<Pair>(runtime, source).cache();
}

function unfit(reason: string): JobError {
  return new JobError(
    `${reason}, so it cannot be shown on the graph; return a graph, values for the input's vertices ` +
      '([id, value] or { id, … }) or for pairs of them ({ src, dst, … }), or write a table, such as .csv',
  );
}
