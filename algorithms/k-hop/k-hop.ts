// k-hop: each vertex gets the others that are exactly, or at most, k hops away, or their number.
// Method: a breadth-first search from every vertex, many at once, in batches that fit the memory budget. Counts
// add up over the batches. Sets are handed out a batch at a time, so they are never all in memory.
// Then et al., "The more the merrier: efficient multi-source graph traversal", 2014; for `approximate`,
// Palmer, Gibbons and Faloutsos, "ANF: a fast and scalable tool for data mining in massive graphs", 2002.
import type { Graph, NeighborDirection } from '../../shared/api/graph';
import type { VertexSet } from '../../shared/api/sets';
import { UsageError } from '../../shared/errors';
import type { VertexId } from '../../shared/ids';
import { checkOptions, COUNT, DIRECTION, FLAG, oneOf, type ParameterTable } from '../toolkit';
import { type Reach, searchInBatches } from './batches';
import { positionsOf, sizeOf } from './position-sets';
import { Sketch } from './sketch';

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

const OPPOSITE = { out: 'in', in: 'out', either: 'either' } as const;
const BYTES_PER_ID = { number: 16, string: 48 };

/** For each vertex, the number of others that are k hops away. */
export async function kHopCounts<V, E>(
  graph: Graph<V, E>,
  options: KHopCountOptions = {},
): Promise<Graph<number, E>> {
  const { k, direction, within, approximate } = checkOptions('k-hop', COUNT_PARAMETERS, options);
  const vertices = await graph.numVertices();
  const smaller = new Sketch(vertices);
  const sketch = approximate && smaller.positions < vertices ? smaller : undefined;
  const starts = numbered(graph).mapVertices((_id, ordinal) => sketch?.positionOf(ordinal) ?? ordinal);
  const search = { k, direction: OPPOSITE[direction], positions: sketch?.positions ?? vertices };

  // Searches run backwards, so a vertex is reached by those that it would reach, and can count them itself.
  let totals = graph.mapVertices(() => ({ nearer: 0, frontier: 0 }));
  for await (const { reached } of searchInBatches(starts, search)) {
    totals = totals.joinVertices(reached, (_id, { nearer, frontier }, reach) => ({
      nearer: nearer + sizeOf(reach.nearer),
      frontier: frontier + sizeOf(reach.frontier),
    }));
    // Operators are lazy: without an action, every batch would be kept until the end.
    await totals.vertices.count();
  }
  const count = (taken: number) => sketch?.estimate(taken) ?? taken;
  return totals.mapVertices(
    (_id, { nearer, frontier }) => count(nearer + frontier) - (within ? 1 : count(nearer)),
  );
}

/** For each vertex, the others that are k hops away, in id order. Yields the vertices in batches of rising ids. */
export async function* kHopSets<V, E>(
  graph: Graph<V, E>,
  options: KHopOptions = {},
): AsyncGenerator<VertexSet<VertexId[]>> {
  const { k, direction, within } = checkOptions('k-hop', SET_PARAMETERS, options);
  const starts = numbered(graph);
  const wanted = ({ nearer, frontier }: Reach) => (within ? [nearer, frontier] : [frontier]);
  const resultBytes = (reach: Reach) =>
    wanted(reach).reduce((bytes, set) => bytes + sizeOf(set) * BYTES_PER_ID[graph.idType], 0);
  const search = { k, direction, positions: await graph.numVertices(), resultBytes };

  for await (const { start, end, reached } of searchInBatches(starts, search)) {
    const batch = starts.vertices.filter((_id, ordinal) => ordinal >= start && ordinal < end);
    const sources = (await batch.collect({ limit: end - start })).map(([id]) => id);
    // Each vertex reports to the sources whose searches reached it.
    const reports = graph
      .outerJoinVertices(reached, (_id, _attr, reach): VertexId[] | null =>
        reach ? wanted(reach).flatMap((set) => positionsOf(set).map((position) => sources[position])) : null,
      )
      .compute<VertexId>({
        compute: (vertex, reporters, { superstep }) => {
          if (superstep === 0) {
            for (const source of vertex.value ?? [])
              if (source !== vertex.id) vertex.sendTo(source, vertex.id);
          }
          vertex.value = superstep === 0 ? null : reporters.sort(graph.compareIds);
          vertex.voteToHalt();
        },
      });
    yield batch.innerJoin(reports.vertices, (_id, _ordinal, ids) => ids ?? []);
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

function numbered<V, E>(graph: Graph<V, E>): Graph<number, E> {
  return graph.outerJoinVertices(graph.vertices.ordinals(), (_id, _attr, ordinal) => ordinal!);
}
