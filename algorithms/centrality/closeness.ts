// Closeness: each vertex gets the inverse of its mean distance from those that reach it, times the part of all others
// that they are. The harmonic form is the sum of the inverse distances.
// Wasserman and Faust, "Social network analysis", 1994; Boldi and Vigna, "Axioms for centrality", 2014.
import type { Graph } from '../../shared/api/graph';
import { checkOptions, checkWeights, FLAG, type ParameterTable, WEIGHTED } from '../toolkit';
import { estimateDistances } from './hyperball';
import { sumOverSources } from './sources';

export interface ClosenessOptions {
  /** Default: false. */
  harmonic?: boolean;
  /** Estimates, in time that follows the edges and not vertices × edges. Default: false. */
  approximate?: boolean;
  /** An edge is as long as it weighs: a number from 0. Default: false. */
  weighted?: boolean;
}

export const CLOSENESS_PARAMETERS = {
  harmonic: { kind: FLAG, about: 'the sum of the inverse distances', default: false },
  approximate: { kind: FLAG, about: 'estimate, with a standard error of about 3%', default: false },
  weighted: WEIGHTED,
} satisfies ParameterTable<ClosenessOptions>;

/** Sketches count hops, so with weights an estimate comes from this many sources. */
const WEIGHTED_SAMPLES = 1024;

/** Each vertex's closeness centrality, from the distances that lead to it. */
export async function closeness<V, E>(
  graph: Graph<V, E>,
  options: ClosenessOptions = {},
): Promise<Graph<number, E>> {
  const { harmonic, approximate, weighted } = checkOptions('closeness', CLOSENESS_PARAMETERS, options);
  const termOf = (distance: number): number => (!harmonic ? distance : distance > 0 ? 1 / distance : 0);
  /** Of the others that reach a vertex: their number, and the sum of their terms. */
  const centrality = (others: number, sum: number, vertices: number): number =>
    harmonic || sum === 0 ? sum : (others / sum) * (others / (vertices - 1));
  if (approximate && !weighted) return estimateDistances(graph, termOf, centrality);

  if (weighted) await checkWeights('closeness', graph, 'lengths');
  return sumOverSources(graph, {
    ...{ name: 'closeness', weighted, seed: 1, needsDependencies: false, width: 2 },
    samples: approximate ? WEIGHTED_SAMPLES : undefined,
    advice: approximate
      ? 'without weights it takes far less'
      : 'for an estimate in far less time, add --param approximate=true',
    add({ order, cells, settled, source }, sums) {
      for (let i = 0; i < settled; i++) {
        if (order[i] === source) continue;
        sums[2 * order[i]]++;
        sums[2 * order[i] + 1] += termOf(cells[2 * order[i]]);
      }
    },
    result: ([others, sum], vertices, sources) =>
      centrality(others * (vertices / sources), sum * (vertices / sources), vertices),
  });
}
