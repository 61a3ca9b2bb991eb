// What each built-in's result means in a picture. A job file's result is judged by its values instead.
import type { Params } from '../api/job';
import { UsageError } from '../errors';
import type { PictureKind } from './picture';
import type { View } from './views';

export interface Drawing {
  kind: PictureKind;
  title: string;
  measure: string;
  /** Picks what is drawn from a value that is more than a number. */
  pick?(value: never): unknown;
  /** Of each vertex's pairs, only the highest is drawn. */
  onlyBest?: boolean;
}

const drawing = (kind: PictureKind, title: string, measure: string): Drawing => ({ kind, title, measure });

export function drawingOf(algorithm: string, params: Params): Drawing | undefined {
  const { source, target, sizes, output, approximate, metric = 'jaccard' } = params;
  // One size for each group says nothing about the other vertices.
  if (sizes === 'true') return undefined;
  const givesCounts = output === 'count' || approximate === 'true';
  const drawings: Record<string, Drawing | undefined> = {
    wcc: drawing('groups', 'Connected components', 'component'),
    scc: drawing('groups', 'Strongly connected components', 'component'),
    leiden: drawing('groups', 'Communities by Leiden', 'community'),
    louvain: drawing('groups', 'Communities by Louvain', 'community'),
    cdlp: drawing('groups', 'Communities by label propagation', 'community'),
    pagerank: drawing('scores', 'PageRank', 'rank'),
    betweenness: drawing('scores', 'Betweenness centrality', 'betweenness'),
    closeness: drawing('scores', 'Closeness centrality', 'closeness'),
    degrees: drawing('scores', 'Degrees', 'degree'),
    triangles: drawing('scores', 'Triangles at each vertex', 'triangles'),
    lcc: drawing('scores', 'Local clustering', 'coefficient'),
    'k-core': drawing('scores', 'Core numbers', 'core number'),
    'max-value': drawing('scores', 'Largest value that reaches each vertex', 'value'),
    'k-hop': givesCounts ? drawing('scores', 'Reach in k hops', 'vertices reached') : undefined,
    sssp: drawing('distances', `Distances from ${source}`, 'distance'),
    bfs: drawing('distances', `Hops from ${source}`, 'hops'),
    landmarks: {
      ...drawing('distances', 'Hops to the nearest landmark', 'hops'),
      pick: (hops: Map<unknown, number>) => Math.min(...hops.values()),
    },
    'critical-path': {
      ...drawing('distances', 'Critical path, where the slack is 0', 'slack'),
      pick: ({ slack, critical }: { slack: number; critical: boolean }) => (critical ? 0 : slack),
    },
    path: drawing('route', `Shortest path from ${source} to ${target}`, 'distance'),
    'spanning-forest': drawing('pairs', 'Minimum spanning forest', 'weight'),
    similar: { ...drawing('pairs', "Each vertex's best match", `similarity (${metric})`), onlyBest: true },
  };
  return drawings[algorithm];
}

/** Refuses, before the run, a built-in whose result cannot be shown on the graph. */
export function checkView(view: View, algorithm: string, params: Params): void {
  const isOnGraph = algorithm !== 'walks' && algorithm !== 'find';
  if (isOnGraph && (view === 'graph' || drawingOf(algorithm, params))) return;
  const [what, remedy] =
    params.sizes === 'true'
      ? [`${algorithm} with sizes=true`, 'leave that parameter out']
      : [algorithm, algorithm === 'k-hop' ? 'add --param output=count' : 'write it as a table, such as .csv'];
  const failure = view === 'graph' ? 'cannot be written into a graph file' : 'cannot be drawn';
  throw new UsageError(`the result of ${what} ${failure}; ${remedy}`);
}
