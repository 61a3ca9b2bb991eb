// Betweenness: each vertex gets the number of shortest paths between others that pass through it. Where two vertices
// have several shortest paths, each counts as its part of one. Parallel edges count once, with the least weight.
// Brandes, "A faster algorithm for betweenness centrality", 2001; Brandes and Pich, "Centrality estimation in large
// networks", 2007.
import type { Graph } from '../../shared/api/graph';
import { checkOptions, checkWeights, COUNT, FLAG, type ParameterTable, SEED, WEIGHTED } from '../toolkit';
import { sumOverSources } from './sources';

export interface BetweennessOptions {
  /** Estimates from the paths that start at this many random vertices. Default: exact. */
  samples?: number;
  /** Default: 1. */
  seed?: number;
  /** Divides by the number of pairs of other vertices. Default: false. */
  normalized?: boolean;
  /** An edge is as long as it weighs: a number above 0. Default: false. */
  weighted?: boolean;
}

export const BETWEENNESS_PARAMETERS = {
  samples: { kind: COUNT, about: 'estimate from this many random sources' },
  seed: SEED,
  normalized: { kind: FLAG, about: 'divide by the number of pairs of other vertices', default: false },
  weighted: WEIGHTED,
} satisfies ParameterTable<BetweennessOptions>;

/** Each vertex's betweenness centrality. */
export async function betweenness<V, E>(
  graph: Graph<V, E>,
  options: BetweennessOptions = {},
): Promise<Graph<number, E>> {
  const { samples, seed, normalized, weighted } = checkOptions(
    'betweenness',
    BETWEENNESS_PARAMETERS,
    options,
  );
  if (weighted) await checkWeights('betweenness', graph, 'positive');
  return sumOverSources(graph, {
    ...{ name: 'betweenness', weighted, samples, seed, needsDependencies: true, width: 1 },
    advice: samples ? 'fewer samples take less' : 'for an estimate in far less time, add --param samples=256',
    add({ order, dependencies, settled }, sums) {
      for (let i = 0; i < settled; i++) sums[order[i]] += dependencies[i];
    },
    result([sum], vertices, sources) {
      // An undirected graph has each path from both its ends.
      const divisor = normalized && vertices > 2 ? (vertices - 1) * (vertices - 2) : graph.undirected ? 2 : 1;
      return (sum * (vertices / sources)) / divisor;
    },
  });
}
