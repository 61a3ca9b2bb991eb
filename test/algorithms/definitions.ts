// The definitions of the measures on small graphs, written plainly and with no regard for time.
import fc from 'fast-check';
import { multigraphs } from '../worker/engine/reference';

export const smallGraphs = (most?: number) =>
  fc.tuple(multigraphs(most), fc.boolean()).map(([graph, undirected]) => {
    // An undirected input takes an edge and its reverse for one edge.
    const edges = undirected
      ? graph.edges.map(([a, b, weight]) => [Math.min(a, b), Math.max(a, b), weight])
      : graph.edges;
    return { ...graph, edges: edges as [number, number, number][], undirected };
  });

/** By source and then target: the least weight of an edge, or Infinity. */
function lightestEdges({ vertices, edges, undirected }, weighted: boolean): number[][] {
  const lightest = vertices.map(() => vertices.map(() => Infinity));
  for (const [src, dst, weight] of edges) {
    lightest[src][dst] = Math.min(lightest[src][dst], weighted ? weight : 1);
    if (undirected) lightest[dst][src] = lightest[src][dst];
  }
  return lightest;
}

/** Floyd and Warshall's method. */
export function distances(graph, weighted: boolean): number[][] {
  const { vertices } = graph;
  const all = lightestEdges(graph, weighted);
  for (const vertex of vertices) all[vertex][vertex] = 0;
  for (const via of vertices)
    for (const from of vertices)
      for (const to of vertices) all[from][to] = Math.min(all[from][to], all[from][via] + all[via][to]);
  return all;
}

/** Every shortest path between two vertices, as its vertices. */
export function shortestPaths(graph, weighted: boolean): (from: number, to: number) => number[][] {
  const [lightest, far] = [lightestEdges(graph, weighted), distances(graph, weighted)];
  const paths = (from, to) =>
    from === to
      ? [[to]]
      : graph.vertices
          .filter(
            (next) => far[from][to] < Infinity && lightest[from][next] + far[next][to] === far[from][to],
          )
          .flatMap((next) => paths(next, to).map((rest) => [from, ...rest]));
  return paths;
}

export function betweennessOf(graph, weighted: boolean): number[] {
  const { vertices, undirected } = graph;
  const pathsOf = shortestPaths(graph, weighted);
  const sums = vertices.map(() => 0);
  for (const paths of vertices.flatMap((from) => vertices.map((to) => pathsOf(from, to))))
    for (const inner of paths.flatMap((path) => path.slice(1, -1)))
      sums[inner] += 1 / paths.length / (undirected ? 2 : 1);
  return sums;
}

export function closenessOf(graph, weighted: boolean, harmonic: boolean): number[] {
  const { vertices } = graph;
  const far = distances(graph, weighted);
  return vertices.map((to) => {
    const ways = vertices
      .map((from) => far[from][to])
      .filter((distance) => distance > 0 && distance < Infinity);
    const sum = ways.reduce((total, distance) => total + (harmonic ? 1 / distance : distance), 0);
    return harmonic || sum === 0 ? sum : ways.length ** 2 / sum / (vertices.length - 1);
  });
}

export function modularityOf(
  edges,
  labelOf: Map<unknown, unknown>,
  weighted: boolean,
  resolution = 1,
): number {
  const strengths = new Map();
  let [all, inside] = [0, 0];
  for (const [src, dst, given] of edges) {
    const weight = weighted ? given : 1;
    const ends = [labelOf.get(src), labelOf.get(dst)];
    for (const label of ends) strengths.set(label, (strengths.get(label) ?? 0) + weight);
    all += weight;
    if (ends[0] === ends[1]) inside += weight;
  }
  const expected = [...strengths.values()].reduce((sum, strength) => sum + (strength / 2 / all) ** 2, 0);
  return all === 0 ? 0 : inside / all - resolution * expected;
}

/** Union-find by any id. `join` says whether the two were apart. */
export function components() {
  const parents = new Map();
  const rootOf = (id) => {
    while (parents.has(id)) id = parents.get(id);
    return id;
  };
  const join = (a, b) => rootOf(a) !== rootOf(b) && !!parents.set(rootOf(a), rootOf(b));
  return { rootOf, join };
}

/** The labels that are on more than one connected piece. */
export function disconnected(edges, labelOf: Map<unknown, unknown>): unknown[] {
  const { rootOf, join } = components();
  for (const [src, dst] of edges) if (labelOf.get(src) === labelOf.get(dst)) join(src, dst);
  return [...labelOf].filter(([id, label]) => rootOf(id) !== rootOf(label)).map(([, label]) => label);
}
