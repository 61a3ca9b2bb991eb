// Turns results into rows of numbers, the way graphx/Differential.scala does.
import type { Graph, VertexId, VertexSet } from 'superstep';

export type Sample = Graph<number, number>;
export type Rows = VertexId[][];
export type Cases = [title: string, rows: () => Promise<Rows>][];

export function rows(set: VertexSet<VertexId>): Promise<Rows> {
  return set.collect();
}

/** For each vertex, a row of its id and its list's length, and that row again with each item added. */
export async function listRows<V>(set: VertexSet<V>, items: (list: V) => Rows): Promise<Rows> {
  return (await set.collect()).flatMap(([id, list]) => {
    const all = items(list);
    return [[id, all.length], ...all.map((item) => [id, all.length, ...item])];
  });
}

/** The whole graph: a row for each vertex and for each triplet. */
export async function graphRows(graph: Sample): Promise<Rows> {
  const triplets = graph.triplets.map((t) => [t.srcId, t.dstId, t.srcAttr, t.dstAttr, t.attr]);
  return [...(await rows(graph.vertices)), ...(await triplets.collect())];
}

export const add = (a: number, b: number): number => a + b;
