// Community detection by label propagation: each vertex gets the id that names its community.
// Method: all vertices at once take their neighbours' commonest label, the smallest on a tie. Each edge votes
// both ways, as in LDBC Graphalytics. Each owner has all edges of its vertices, so only labels travel.
// Raghavan, Albert and Kumara, "Near linear time algorithm to detect community structures", 2007.
import type { Adjacency } from '../shared/api/blocks';
import type { Graph } from '../shared/api/graph';
import type { VertexId } from '../shared/ids';
import {
  checkOptions,
  COUNT,
  type ParameterTable,
  scramble,
  strongEdges,
  WEIGHTED,
  withNumberLabels,
} from './toolkit';

export interface CdlpOptions {
  /** Labels may oscillate for ever, so the run has a fixed length. Default: 10. */
  iterations?: number;
  /** Each vote counts as much as its edge weighs: a finite number from 0. Default: false. */
  weighted?: boolean;
}

export const CDLP_PARAMETERS = {
  iterations: { kind: COUNT, about: 'rounds of voting', default: 10 },
  weighted: WEIGHTED,
} satisfies ParameterTable<CdlpOptions>;

/** Each vertex's community label. */
export async function cdlp<V, E>(graph: Graph<V, E>, options: CdlpOptions = {}): Promise<Graph<VertexId, E>> {
  const { iterations, weighted } = checkOptions('cdlp', CDLP_PARAMETERS, options);
  if (!weighted) return withNumberLabels(graph, (labelled) => propagate(labelled, iterations, false));
  const strong = await strongEdges('cdlp', graph);
  const communities = await withNumberLabels(strong, (labelled) => propagate(labelled, iterations, true));
  return graph.outerJoinVertices(communities.vertices, (_id, _attr, label) => label!);
}

interface Ballots {
  offsets: Uint32Array;
  neighbors: Uint32Array;
  weights?: Float64Array;
  /** A hash table of labels and their votes, large enough for the busiest vertex. */
  table: Float64Array;
}

function propagate<E>(graph: Graph<number, E>, iterations: number, weighted: boolean): Graph<number, E> {
  return graph.blocks({
    layout: 'undirected',
    attrs: weighted,
    maxIterations: iterations,
    prepare: (share) => ballotsOf(share.inEdges(), weighted),
    start(share) {
      const labels = new Float64Array(share.slotCount);
      for (const slot of share.vertices) labels[slot] = share.values[slot];
      return labels;
    },
    steps: [
      async function vote(share, labels, ballots) {
        await share.toMirrors(labels);
        const before = labels.slice();
        let voters = 0;
        for (let slot = 0; slot < share.ownCount; slot++) {
          if (ballots.offsets[slot] === ballots.offsets[slot + 1]) continue;
          labels[slot] = winner(slot, ballots, before);
          voters++;
        }
        return voters;
      },
    ],
    finish: (_share, labels) => labels,
  });
}

function ballotsOf(edges: Adjacency<unknown>, weighted: boolean): Ballots {
  const { offsets, neighbors } = edges;
  const weights = weighted ? (edges.attrs as Float64Array) : undefined;
  let most = 0;
  for (let slot = 0; slot + 1 < offsets.length; slot++) {
    const [first, end] = [offsets[slot], offsets[slot + 1]];
    most = Math.max(most, end - first);
    if (weights && end - first > 2)
      sortByWeight(neighbors.subarray(first, end), weights.subarray(first, end));
  }
  return { offsets, neighbors, weights, table: new Float64Array(2 * bucketsFor(most)) };
}

/** Weights are added in rising order, so that rounding cannot make the winner depend on the partitions. */
function sortByWeight(neighbors: Uint32Array, weights: Float64Array): void {
  const order = Array.from(weights.keys()).sort((a, b) => weights[a] - weights[b]);
  neighbors.set(order.map((edge) => neighbors[edge]));
  weights.sort();
}

function bucketsFor(votes: number): number {
  return 2 << (32 - Math.clz32(votes));
}

/** The label with the most votes, and the smallest on a tie. */
function winner(slot: number, { offsets, neighbors, weights, table }: Ballots, labels: Float64Array): number {
  const buckets = bucketsFor(offsets[slot + 1] - offsets[slot]);
  for (let bucket = 0; bucket < buckets; bucket++) table[2 * bucket + 1] = 0;
  let best = Infinity;
  let bestVotes = 0;
  for (let edge = offsets[slot], end = offsets[slot + 1]; edge < end; edge++) {
    const label = labels[neighbors[edge]];
    let bucket = scramble(label ^ (label / 2 ** 32)) & (buckets - 1);
    while (table[2 * bucket + 1] > 0 && table[2 * bucket] !== label) bucket = (bucket + 1) & (buckets - 1);
    table[2 * bucket] = label;
    const votes = (table[2 * bucket + 1] += weights ? weights[edge] : 1);
    if (votes > bestVotes || (votes === bestVotes && label < best)) {
      best = label;
      bestVotes = votes;
    }
  }
  return best;
}
