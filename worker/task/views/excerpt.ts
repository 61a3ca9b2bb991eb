// Chooses what to draw of a graph that is too large to be drawn whole.
import type { VertexSet } from '../../../shared/api/sets';
import type { Table } from '../../../shared/api/table';
import type { VertexId } from '../../../shared/ids';
import type { AnyGraph, Pair } from './subject';

export interface Excerpt {
  /** The most important first. */
  ids: VertexId[];
  description: string;
}

const HIGHEST = 150;
const MOST_VERTICES = 400;
const LONGEST_ROUTE = 5000;
/** Each takes a pass over the pairs. */
const MOST_ROUNDS = 12;

const idsOf = (rows: [VertexId, unknown][]): VertexId[] => rows.map(([id]) => id);
export const grouped = (count: number): string => count.toLocaleString('en-US');

export async function highest(graph: AnyGraph, scores: VertexSet<number>, measure: string): Promise<Excerpt> {
  const ids = idsOf(await scores.top(HIGHEST));
  const description = `the ${ids.length} vertices with the highest ${measure}`;
  const chosen = new Set(ids);
  const inner = await graph.edges
    .filter(({ srcId, dstId }) => chosen.has(srcId) && chosen.has(dstId))
    .count();
  // On their own, they might be dots with hardly a line between them.
  return inner >= 2 * ids.length ? { ids, description } : withNeighbors(graph, { ids, description });
}

export async function nearest(distances: VertexSet<number>, measure: string): Promise<Excerpt> {
  const finite = distances.filter((_id, distance) => distance < Infinity);
  const ids = idsOf(await finite.mapValues((distance) => -distance).top(MOST_VERTICES));
  return { ids, description: `the ${ids.length} vertices with the lowest ${measure}` };
}

export async function alongRoute(graph: AnyGraph, steps: VertexSet<number>): Promise<Excerpt> {
  const ids = idsOf(await steps.mapValues((step) => -step).top(LONGEST_ROUTE));
  const start = (await steps.count()) > ids.length ? `the first ${grouped(ids.length)} vertices of ` : '';
  return withNeighbors(graph, { ids, description: `${start}the route` });
}

export async function busiest(graph: AnyGraph): Promise<Excerpt> {
  return highest(graph, graph.degrees, 'degree');
}

/** A connected piece of the result where there is one, since pairs from all over would not touch. */
export async function aroundBusiestPair(pairs: Table<Pair>): Promise<Excerpt> {
  const counts = pairs
    .flatMap(([src, dst]) => [[src, 1] as const, [dst, 1] as const])
    .reduceByKey((a, b) => a + b);
  const seeds = (await counts.top(MOST_VERTICES, (a, b) => a[1] - b[1])).map(([id]) => id);
  const ids = new Set(seeds.slice(0, 1));
  for (let round = 0; round < MOST_ROUNDS && ids.size < MOST_VERTICES; round++) {
    const known = new Set(ids);
    const next = await pairs
      .filter(([src, dst]) => known.has(src) !== known.has(dst))
      .map(([src, dst]) => (known.has(src) ? dst : src))
      .distinct()
      .take(Math.min(HIGHEST, MOST_VERTICES - ids.size));
    const fresh = next.length > 0 ? next : seeds.filter((id) => !known.has(id)).slice(0, 5);
    for (const id of fresh) ids.add(id);
  }
  return { ids: [...ids], description: `${ids.size} vertices around those with the most pairs` };
}

/** Adds the vertices that have the most edges to the excerpt. */
async function withNeighbors(graph: AnyGraph, { ids, description }: Excerpt): Promise<Excerpt> {
  const chosen = new Set(ids);
  const neighbors = await graph.edges
    .filter(({ srcId, dstId }) => chosen.has(srcId) !== chosen.has(dstId))
    .toTable()
    .map(({ srcId, dstId }) => [chosen.has(srcId) ? dstId : srcId, 1] as const)
    .reduceByKey((a, b) => a + b)
    .top(MOST_VERTICES - HIGHEST, (a, b) => a[1] - b[1]);
  if (neighbors.length === 0) return { ids, description };
  return {
    ids: [...ids, ...idsOf(neighbors)],
    description: `${description} and ${neighbors.length} neighbors`,
  };
}
