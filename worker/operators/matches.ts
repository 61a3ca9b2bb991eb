// `graph.find`. Its matches are a source of rows, which looks at the filters that follow it: one that reads a single
// vertex or edge is asked once for each, before the search, and not once for each match.
import type { FindOptions } from '../../shared/api/pattern';
import type { Table } from '../../shared/api/table';
import { parsePattern, type Pattern } from '../../shared/pattern';
import { propertiesTaken, READS_ALL } from '../compiler/reads';
import { isolated } from '../engine/isolation';
import type { IndexedPartition } from '../engine/partition/indexed';
import { keepEdges } from '../engine/partition/reshape';
import { search, type Query } from '../engine/patterns/search';
import type { Partition } from '../exchange/exchange';
import type { Edges } from '../storage/edges';
import type { Vertices } from '../storage/vertices';
import { checkOptionNames, wrongArgument } from './arguments';
import { prepareVisits } from './edge-operators';
import type { LazyGraph } from './graph';
import { through, type RowStep, type Take } from './row-source';
import type { Runtime } from './runtime';
import type { Part } from './stages';
import { LazyTable } from './table';
import { filterVertices } from './vertex-operators';

export function matchesOf<V, E, Row>(
  runtime: Runtime,
  graph: LazyGraph<V, E>,
  text: string,
  options: FindOptions = {},
): Table<Row> {
  if (typeof text !== 'string') throw wrongArgument('the pattern', 'a string', text);
  checkOptionNames('find', ['distinct'], options);
  const { distinct = false } = options;
  if (typeof distinct !== 'boolean') throw wrongArgument('distinct', 'true or false', distinct);
  const pattern = parsePattern(text);
  // Such a graph holds each edge both ways already.
  if (graph.undirected) for (const term of pattern.terms) term.isUndirected = false;

  /** Without `take`, it returns the number of rows. */
  async function run(anyPartition: Partition, parts: Part[], steps: RowStep[], take?: Take): Promise<number> {
    const [vertices, edges] = parts as [Vertices, Edges];
    const partition = runtime.numberedAs(anyPartition, vertices);
    const query: Query = {
      ...{ pattern, distinct, vertices },
      allowed: pattern.vertices.map(() => vertices),
      edges: pattern.terms.map(() => edges),
    };
    const rest = await pruneBy(partition, query, steps);
    const bytes = runtime.roomBytes;
    if (!take && rest.length === 0) return search(partition, query, bytes);
    let count = 0;
    await search(partition, query, bytes, through(rest, take ?? (() => count++)));
    return count;
  }

  const source = {
    name: `find ${text} ${distinct}`,
    stages: [graph.vertexStage, graph.edgeStage],
    feed: async (...given: [Partition, Part[], RowStep[], Take]) => void (await run(...given)),
    count: run,
  };
  return new LazyTable(runtime, source, { fields: pattern.names });
}

/** Narrows the query by the filters at the start of the steps. Returns the steps that its matches must still take. */
async function pruneBy(partition: IndexedPartition, query: Query, steps: RowStep[]): Promise<RowStep[]> {
  const rest: RowStep[] = [];
  for (const [i, step] of steps.entries()) {
    if (step.kind !== 'filter') return [...rest, ...steps.slice(i)];
    const name = onlyNameRead(step, query.pattern);
    if (name === undefined || !(await narrow(partition, query, name, step))) rest.push(step);
  }
  return rest;
}

function onlyNameRead({ callback }: RowStep, { names, terms }: Pattern): string | undefined {
  const [name, other] = new Set(propertiesTaken(callback));
  const isWalk = terms.some((term) => term.name === name && term.hops);
  // A sample must draw anew for each match.
  return other === undefined && names.includes(name) && !isWalk && !/random/i.test(String(callback))
    ? name
    : undefined;
}

/**
 * Returns whether that settles the filter. It does not if the filter threw: it may have met a vertex or an edge that is
 * in no match, or that an earlier filter is there to keep from it.
 */
async function narrow(
  partition: IndexedPartition,
  query: Query,
  name: string,
  step: RowStep,
): Promise<boolean> {
  const keep = isolated(step.callback as (match: unknown) => unknown);
  let hasThrown = false;
  const passes = (element: unknown): unknown => {
    try {
      return keep({ [name]: element });
    } catch {
      return (hasThrown = true);
    }
  };
  const { pattern, allowed, edges } = query;
  const vertex = pattern.vertices.indexOf(name);
  const term = pattern.terms.findIndex((each) => each.name === name);
  if (vertex >= 0)
    allowed[vertex] = filterVertices(partition, allowed[vertex], 'filter', (id, attr) =>
      passes({ id, attr }),
    );
  else edges[term] = await passingEdges(partition, edges[term], passes);
  return !(await partition.share(hasThrown)).includes(true);
}

async function passingEdges(partition: IndexedPartition, edges: Edges, callback: (edge: unknown) => unknown) {
  const effects = { mayChange: false, mayShareCaptured: false };
  const visit = await prepareVisits(partition, edges, undefined, {
    operator: 'filter',
    key: 'find',
    callback,
    reads: READS_ALL,
    effects,
  });
  return keepEdges(partition, partition.index, edges, (keep, _block, number) =>
    visit(number, (passes, edge) => (keep[edge] = passes ? 1 : 0)),
  );
}
