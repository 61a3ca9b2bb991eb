// k-hop: each vertex gets the others that are exactly, or at most, k hops away, or their number.
// Method: a breadth-first search from every vertex, many at once, in batches that fit the memory budget. Counts
// add up over the batches. Sets are handed out a batch at a time, so they are never all in memory.
// Then et al., "The more the merrier: efficient multi-source graph traversal", 2014; for `approximate`,
// Palmer, Gibbons and Faloutsos, "ANF: a fast and scalable tool for data mining in massive graphs", 2002.
import type { EdgeLayout } from '../../shared/api/blocks';
import type { Graph, NeighborDirection } from '../../shared/api/graph';
import type { VertexSet } from '../../shared/api/sets';
import { UsageError } from '../../shared/errors';
import type { VertexId } from '../../shared/ids';
import {
  budgetOfShare,
  checkOptions,
  COUNT,
  DIRECTION,
  FLAG,
  numbered,
  oneOf,
  type ParameterTable,
  Sketch,
} from '../toolkit';
import { reportToSources, setsOf } from './reports';
import { routesOf, searchBatch } from './searches';

export interface KHopOptions {
  /** Default: 2. */
  k?: number;
  /** The way to follow edges. Default: `'either'`. */
  direction?: NeighborDirection;
  /** At most k hops away, in place of exactly k. Default: false. */
  within?: boolean;
}

export interface KHopCountOptions extends KHopOptions {
  /** Estimates, with a standard error of about 3% of the number within k hops. Default: false. */
  approximate?: boolean;
}

type CommandOptions = KHopCountOptions & { output?: 'set' | 'count' };

const SET_PARAMETERS = {
  k: { kind: COUNT, about: 'hops', default: 2 },
  direction: { kind: DIRECTION, about: 'the way to follow edges', default: 'either' },
  within: { kind: FLAG, about: 'at most k hops away, in place of exactly k', default: false },
} satisfies ParameterTable<KHopOptions>;

const COUNT_PARAMETERS = {
  ...SET_PARAMETERS,
  approximate: {
    kind: FLAG,
    about: 'counts by sketches, with a standard error of about 3% of the number within k hops',
    default: false,
  },
} satisfies ParameterTable<KHopCountOptions>;

export const K_HOP_PARAMETERS = {
  ...COUNT_PARAMETERS,
  output: { kind: oneOf('set', 'count'), about: 'the ids, which is the default when exact, or their number' },
} satisfies ParameterTable<CommandOptions>;

const SKETCH_COLUMNS = 512;
const BYTES_PER_ID = { number: 16, string: 48 };

/** For each vertex, the number of others that are k hops away. */
export async function kHopCounts<V, E>(
  graph: Graph<V, E>,
  options: KHopCountOptions = {},
): Promise<Graph<number, E>> {
  const { k, direction, within, approximate } = checkOptions('k-hop', COUNT_PARAMETERS, options);
  const vertices = await graph.numVertices();
  const sketch = approximate ? new Sketch(vertices, SKETCH_COLUMNS) : undefined;
  const starts = numbered(graph).mapVertices((_id, ordinal) => sketch?.positionOf(ordinal) ?? ordinal);
  const positions = sketch?.positions ?? vertices;
  const search = { k, within, positions, budgetBytes: budgetOfShare(graph), bytesPerResult: 0 };
  const count = (taken: number) => sketch?.estimate(taken) ?? taken;

  // Searches run backwards, so a vertex is reached by those that it would reach, and can count them itself.
  const counts = (direction === 'out' ? starts.reverse() : starts).blocks({
    layout: layoutFor(direction),
    prepare: routesOf,
    start: ({ ownCount }) => ({
      next: 0,
      width: positions,
      inner: new Float64Array(ownCount),
      outer: new Float64Array(ownCount),
    }),
    steps: [
      async function searches(share, state, routes) {
        const { end, nextWidth, inner, outer } = await searchBatch(
          share,
          routes,
          search,
          state.next,
          state.width,
        );
        for (let slot = 0; slot < share.ownCount; slot++) {
          state.inner[slot] += inner.sizes[slot];
          state.outer[slot] += outer.sizes[slot];
        }
        [state.next, state.width] = [end, nextWidth];
        return share.partition === 0 ? positions - end : 0;
      },
    ],
    finish: (_share, { inner, outer }) =>
      outer.map((size, slot) => count(size) - (within ? 1 : count(inner[slot]))),
  });
  return direction === 'out' ? counts.reverse() : counts;
}

/** For each vertex, the others that are k hops away, in id order. Yields the vertices in batches of rising ids. */
export async function* kHopSets<V, E>(
  graph: Graph<V, E>,
  options: KHopOptions = {},
): AsyncGenerator<VertexSet<VertexId[]>> {
  const { k, direction, within } = checkOptions('k-hop', SET_PARAMETERS, options);
  const positions = await graph.numVertices();
  const bytesPerResult = BYTES_PER_ID[graph.idType];
  const search = { k, within, positions, budgetBytes: budgetOfShare(graph), bytesPerResult };
  const starts = direction === 'in' ? numbered(graph).reverse() : numbered(graph);

  for (let start = 0, width = positions; start < positions;) {
    const [first, tried] = [start, width];
    const { vertices } = starts.blocks({
      layout: layoutFor(direction),
      prepare: routesOf,
      start: async (share, routes) =>
        reportToSources(share, await searchBatch(share, routes, search, first, tried), within),
      steps: [],
      finish: (share, reports) => setsOf(share, reports, graph.compareIds),
    });
    const batch = vertices.filter((_id, ids) => ids !== null) as VertexSet<VertexId[]>;
    const taken = await batch.count();
    yield batch;
    [start, width] = [start + taken, 2 * taken];
  }
}

export function checkKHopOutput({ output, approximate }: CommandOptions): void {
  if (approximate && output === 'set') throw new UsageError('k-hop: approximate=true gives counts, not sets');
}

export function kHop<V, E>(graph: Graph<V, E>, { output, approximate, ...options }: CommandOptions) {
  return approximate || output === 'count'
    ? kHopCounts(graph, { ...options, approximate })
    : kHopSets(graph, options);
}

function layoutFor(direction: NeighborDirection): EdgeLayout {
  return direction === 'either' ? 'simple' : 'byDestination';
}
