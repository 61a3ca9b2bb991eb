// The twin of `algorithmCases` in graphx/Differential.scala.
import {
  landmarks,
  pagerank,
  scc,
  triangles,
  wcc,
  type VertexSet,
  type PagerankOptions,
  type VertexId,
} from 'superstep';
import { listRows, rows, type Cases, type Sample } from './rows';

export function algorithmCases(graph: Sample, a: VertexId, b: VertexId): Cases {
  const valuesOf = async (result: Promise<{ vertices: VertexSet<VertexId> }>) =>
    rows((await result).vertices);
  const ranks = (options: PagerankOptions) => valuesOf(pagerank(graph, { mode: 'graphx', ...options }));
  return [
    ['staticPageRank', () => ranks({ iterations: 8 })],
    ['staticPageRank, reset 0.4', () => ranks({ iterations: 3, damping: 0.6 })],
    ['pageRank', () => ranks({ tolerance: 0.02 })],
    ['staticPersonalizedPageRank', () => ranks({ source: a, iterations: 6 })],
    ['personalizedPageRank', () => ranks({ source: a, tolerance: 0.002 })],
    ['connectedComponents', () => valuesOf(wcc(graph))],
    ['connectedComponents, capped', () => valuesOf(wcc(graph, { iterations: 2 }))],
    ['stronglyConnectedComponents', () => valuesOf(scc(graph))],
    ['triangleCount', () => valuesOf(triangles(graph))],
    [
      'ShortestPaths',
      async () => listRows((await landmarks(graph, { ids: [a, b] })).vertices, (hops) => [...hops]),
    ],
  ];
}
