// Single-source shortest paths: each vertex gets the least total weight from the source, or Infinity.
// Method: see toolkit/distances.ts. With paths, negative weights or a trace it is Bellman-Ford in Pregel form.
// Negative cycles are found by Brent's method long before round |V|: at supersteps 1, 2, 4… each
// route notes the vertex it is at, and a route that comes back to it cheaper has closed one.
// Bellman, "On a routing problem", 1958; Brent, "An improved Monte Carlo factorization algorithm", 1980.
import type { Graph } from '../shared/api/graph';
import { JobError } from '../shared/errors';
import type { VertexId } from '../shared/ids';
import { add, checkOptions, checkWeights, distancesFrom, FLAG, ID, type ParameterTable } from './toolkit';

export interface SsspOptions {
  source: VertexId;
  /** Adds each vertex's predecessor. Default: false. */
  paths?: boolean;
}

export interface ShortestPath {
  distance: number;
  /** `null` for the source, and where it does not reach. */
  predecessor: VertexId | null;
}

interface Route extends ShortestPath {
  /** No less than what the weights, as they were written, add up to without rounding. */
  atMost: number;
  noted: VertexId | null;
}

export const SSSP_PARAMETERS = {
  source: { kind: ID, about: 'the vertex to start from', required: true },
  paths: { kind: FLAG, about: 'add the predecessor on a shortest path', default: false },
} satisfies ParameterTable<SsspOptions>;

/** Least total weight from the source. Weights may be negative; a negative cycle in reach is an error. */
export function sssp<V>(
  graph: Graph<V, number>,
  options: SsspOptions & { paths: true },
): Promise<Graph<ShortestPath, number>>;
export function sssp<V>(
  graph: Graph<V, number>,
  options: SsspOptions & { paths?: false },
): Promise<Graph<number, number>>;
export function sssp<V>(
  graph: Graph<V, number>,
  options: SsspOptions,
): Promise<Graph<number | ShortestPath, number>>;
export async function sssp<V>(graph: Graph<V, number>, options: SsspOptions): Promise<unknown> {
  const checked = checkOptions('sssp', SSSP_PARAMETERS, options);
  await graph.ready();
  const source = graph.vertexId(checked.source);
  const found = !checked.paths && !graph.prefersPregel && (await distancesFrom(graph, source, true));
  if (found) return found;
  const { hasNegative } = await checkWeights('sssp', graph, 'distances');
  if (!checked.paths && !hasNegative) return distances(graph, source);
  return (await routes(graph, source, hasNegative)).mapVertices((_id, { distance, predecessor }) =>
    checked.paths ? { distance, predecessor } : distance,
  );
}

function distances<V>(graph: Graph<V, number>, source: VertexId): Graph<number, number> {
  return graph
    .mapVertices((id): number => (id === source ? 0 : Infinity))
    .pregel({
      initialMsg: Infinity,
      activeDirection: 'out',
      vprog: (_id, distance, offer) => Math.min(distance, offer),
      sendMsg: (edge) => {
        const offer = edge.srcAttr + edge.attr;
        if (offer < edge.dstAttr) edge.sendToDst(offer);
      },
      mergeMsg: Math.min,
    });
}

/** Allows for the rounding of the sum and of the weight itself, which 0.4 has suffered and a whole number has not. */
function addRoundingUp(total: number, weight: number): number {
  const sum = total + weight;
  const isExact = Number.isSafeInteger(total) && Number.isSafeInteger(weight) && Number.isSafeInteger(sum);
  if (isExact || !Number.isFinite(sum)) return sum;
  return sum + Number.EPSILON * Math.abs(weight) + 2 * Number.EPSILON * Math.abs(sum);
}

async function routes<V>(
  graph: Graph<V, number>,
  source: VertexId,
  hasNegative: boolean,
): Promise<Graph<Route, number>> {
  const { compareIds } = graph;
  // 1 + 0.4 - 0.4 is below 1 in floating point. Rounded up, a cycle that weighs nothing never looks like a gain.
  const addToBound = hasNegative ? addRoundingUp : add;
  const unreached: Route = { distance: Infinity, atMost: Infinity, predecessor: null, noted: null };
  const run = graph
    .mapVertices((id) => (id === source ? { ...unreached, distance: 0, atMost: 0 } : unreached))
    .pregel<Route, { onCycle: VertexId | null }>({
      initialMsg: unreached,
      activeDirection: 'out',
      maxIterations: await graph.numVertices(),
      aggregators: {
        onCycle: {
          initial: null,
          merge: (a, b) => (b === null || (a !== null && compareIds(a, b) < 0) ? a : b),
        },
      },
      stopWhen: ({ aggregated }) => aggregated.onCycle !== null,
      vprog: (id, route, offer, context) => {
        if (context.superstep === 0) return route;
        if (offer.noted === id) context.aggregate('onCycle', id);
        if (Number.isInteger(Math.log2(context.superstep))) offer.noted = id;
        return offer;
      },
      sendMsg: (edge) => {
        const distance = edge.srcAttr.distance + edge.attr;
        if (!(distance < edge.dstAttr.distance)) return;
        const atMost = addToBound(edge.srcAttr.atMost, edge.attr);
        if (atMost < edge.dstAttr.atMost) {
          edge.sendToDst({ distance, atMost, predecessor: edge.srcId, noted: edge.srcAttr.noted });
        }
      },
      mergeMsg: (a, b) =>
        (a.distance - b.distance || compareIds(a.predecessor!, b.predecessor!)) <= 0 ? a : b,
    });

  const { aggregated, superstep } = await run.summary();
  // A path has fewer than |V| edges, so a route that still improves in round |V| holds a cycle.
  if (aggregated.onCycle !== null || superstep === (await graph.numVertices())) {
    const where = aggregated.onCycle === null ? '' : ` through vertex ${aggregated.onCycle}`;
    throw new JobError(
      `sssp: vertex ${source} reaches a negative cycle${where}, so shortest paths do not exist` +
        (graph.undirected ? '; in an undirected graph, any negative edge is such a cycle' : ''),
    );
  }
  return run;
}
