// PageRank: each vertex gets the share of time that a random surfer spends on it. Where weights are
// used, the surfer takes each edge in proportion to its weight.
// Method: power iteration. `standard` hands the rank of sinks back to all and sums to 1, as in LDBC
// Graphalytics. `graphx` lets it leak and rescales once at the end; given a tolerance it forwards only changes.
// Page, Brin, Motwani and Winograd, "The PageRank citation ranking", 1999.
import type { Graph } from '../shared/api/graph';
import { JobError, UsageError } from '../shared/errors';
import type { VertexId } from '../shared/ids';
import {
  add,
  checkOptions,
  COUNT,
  IDS,
  numberThat,
  oneOf,
  type ParameterTable,
  POSITIVE,
  strongEdges,
  WEIGHTED,
} from './toolkit';

export interface PagerankOptions {
  /** Runs exactly this many iterations, in place of a tolerance. */
  iterations?: number;
  /** `standard`: stops when all ranks together change by less. `graphx`: drops smaller changes. Default: 1e-6. */
  tolerance?: number;
  /** Default: 0.85. */
  damping?: number;
  /** Default: `'standard'`. */
  mode?: 'standard' | 'graphx';
  /** Personalises: the surfer restarts at these vertices only. */
  source?: VertexId | VertexId[];
  /** The edges' values are weights: finite numbers from 0. Default: false. */
  weighted?: boolean;
}

const DEFAULT_TOLERANCE = 1e-6;

export const PAGERANK_PARAMETERS = {
  iterations: { kind: COUNT, about: 'run exactly this many iterations' },
  tolerance: { kind: POSITIVE, about: `or run until ranks change by less than this (${DEFAULT_TOLERANCE})` },
  damping: {
    kind: numberThat('a number from 0 and below 1', (value) => value >= 0 && value < 1),
    about: 'the chance of following an edge',
    default: 0.85,
  },
  mode: { kind: oneOf('standard', 'graphx'), about: "LDBC's ranks or GraphX's", default: 'standard' },
  source: { kind: IDS, about: 'personalise on these vertices' },
  weighted: WEIGHTED,
} satisfies ParameterTable<PagerankOptions>;

interface Walk {
  damping: number;
  iterations: number | undefined;
  tolerance: number;
  /** Each edge holds how much likelier it is taken than the average edge of its source. */
  weighted: boolean;
  /** The part of all restarts that lands on a vertex, times the sum of the final ranks. */
  restartAt: (id: VertexId) => number;
}

export function checkPagerankOptions(options: PagerankOptions) {
  const checked = checkOptions('pagerank', PAGERANK_PARAMETERS, options);
  if (checked.iterations !== undefined && checked.tolerance !== undefined) {
    throw new UsageError('pagerank takes iterations or tolerance, not both');
  }
  return checked;
}

/** Ranks that sum to 1, or to the number of vertices in `graphx` mode without a source. */
export async function pagerank<V, E>(
  graph: Graph<V, E>,
  options: PagerankOptions = {},
): Promise<Graph<number, E>> {
  const checked = checkPagerankOptions(options);
  if (!checked.weighted) return ranksOf(graph, checked);
  const ranked = await ranksOf(relativeWeights(await strongEdges('pagerank', graph)), checked);
  return graph.outerJoinVertices(ranked.vertices, (_id, _attr, value) => value!);
}

function relativeWeights<V>(graph: Graph<V, number>): Graph<number, number> {
  const totals = graph.aggregateMessages<number>((edge) => edge.sendToSrc(edge.attr), add);
  const means = totals.innerJoin(graph.outDegrees, (id, total, degree) => {
    if (total === Infinity)
      throw new JobError(`pagerank: the weights at vertex ${id} add up to more than a number holds`);
    return total / degree;
  });
  return graph
    .outerJoinVertices(means, (_id, _attr, mean) => mean ?? 0)
    .mapTriplets((edge) => edge.attr / edge.srcAttr);
}

async function ranksOf<V, E>(
  graph: Graph<V, E>,
  options: ReturnType<typeof checkPagerankOptions>,
): Promise<Graph<number, E>> {
  const { iterations, tolerance = DEFAULT_TOLERANCE, damping, mode, source, weighted } = options;
  await graph.ready();
  const sources = new Set([source ?? []].flat().map((id) => graph.vertexId(id)));
  const restarts = sources.size || (await graph.numVertices());
  const total = mode === 'graphx' && sources.size === 0 ? restarts : 1;
  const restart = total / restarts;
  const restartAt = sources.size === 0 ? () => restart : (id: VertexId) => (sources.has(id) ? restart : 0);
  const walk = { damping, iterations, tolerance, weighted, restartAt };
  if (mode === 'standard') return powerIteration(graph, walk, 1);

  const leaky =
    iterations === undefined
      ? forwardChanges(graph, walk, sources.size === 0 ? 1 - damping : 1)
      : powerIteration(graph, walk, 0);
  const scale = total / ((await leaky.vertices.reduce(add)) ?? 1);
  return leaky.mapVertices((_id, rank) => rank * scale);
}

/** While it runs a vertex holds its rank divided by its out-degree, so that an edge has only to pass it on. */
function powerIteration<V, E>(graph: Graph<V, E>, walk: Walk, returnedFromSinks: 0 | 1): Graph<number, E> {
  const { damping, iterations, tolerance, restartAt } = walk;
  const sum = { initial: 0, merge: add };
  const converging = iterations === undefined;
  // The change shrinks by `damping` each iteration. What remains after this many is rounding, which never settles.
  const enough = Math.max(1, Math.ceil(Math.log(tolerance / 2) / Math.log(damping)) + 1);
  return graph
    .mapVertices(() => 0)
    .pregel<number, { inSinks: number; change: number }>({
      initialMsg: 0,
      defaultMsg: 0,
      maxIterations: iterations ?? enough,
      aggregators: { inSinks: sum, change: sum },
      stopWhen: ({ superstep, aggregated }) =>
        converging && superstep > 0 && aggregated.change < tolerance && 'converged',
      vprog: (id, share, received, context) => {
        const restarting = 1 - damping + damping * returnedFromSinks * context.aggregated.inSinks;
        const rank =
          context.superstep === 0 ? restartAt(id) : restarting * restartAt(id) + damping * received;
        const parts = context.outDegree || 1;
        if (context.outDegree === 0) context.aggregate('inSinks', rank);
        if (converging) context.aggregate('change', Math.abs(rank - share * parts));
        return rank / parts;
      },
      sendMsg: walk.weighted
        ? (edge) => edge.sendToDst(edge.srcAttr * (edge.attr as number))
        : (edge) => edge.sendToDst(edge.srcAttr),
      mergeMsg: add,
    })
    .outerJoinVertices(graph.outDegrees, (_id, share, outDegree) => share * (outDegree ?? 1));
}

function forwardChanges<V, E>(graph: Graph<V, E>, walk: Walk, firstPart: number): Graph<number, E> {
  const { damping, tolerance, weighted, restartAt } = walk;
  return graph
    .mapVertices(() => ({ rank: 0, forwarded: 0 }))
    .pregel({
      initialMsg: 0,
      activeDirection: 'out',
      vprog: (id, { rank }, received, context) => {
        const next = context.superstep === 0 ? firstPart * restartAt(id) : rank + damping * received;
        return { rank: next, forwarded: next - rank > tolerance ? (next - rank) / context.outDegree : 0 };
      },
      sendMsg: weighted
        ? (edge) => {
            if (edge.srcAttr.forwarded > 0) edge.sendToDst(edge.srcAttr.forwarded * (edge.attr as number));
          }
        : (edge) => {
            if (edge.srcAttr.forwarded > 0) edge.sendToDst(edge.srcAttr.forwarded);
          },
      mergeMsg: add,
    })
    .mapVertices((_id, { rank }) => rank);
}
