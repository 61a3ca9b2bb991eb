// Community detection by label propagation: each vertex gets the id that names its community.
// Method: all vertices at once take their neighbours' commonest label, the smallest on a tie. Each edge votes
// both ways, as in LDBC Graphalytics. Votes are listed and counted once, so a hub costs only its degree.
// Raghavan, Albert and Kumara, "Near linear time algorithm to detect community structures", 2007.
import type { Graph } from '../shared/api/graph';
import type { VertexId } from '../shared/ids';
import { heaviest, mergeVotes, mergeWeightedVotes, type Votes, type WeightedVotes, winner } from './votes';
import { checkOptions, COUNT, type ParameterTable, strongEdges, WEIGHTED, withNumberLabels } from './toolkit';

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
  if (weighted) {
    const communities = await propagateByWeight(await strongEdges('cdlp', graph), iterations);
    return graph.outerJoinVertices(communities.vertices, (_id, _attr, label) => label!);
  }
  return withNumberLabels(graph, (labelled) =>
    labelled.pregel<Votes>({
      initialMsg: 0,
      maxIterations: iterations,
      vprog: (_id, label, votes, { superstep }) => (superstep === 0 ? label : winner(votes)),
      sendMsg: (edge) => {
        edge.sendToDst(edge.srcAttr);
        edge.sendToSrc(edge.dstAttr);
      },
      mergeMsg: mergeVotes,
    }),
  );
}

function propagateByWeight<V>(graph: Graph<V, number>, iterations: number): Promise<Graph<VertexId, number>> {
  return withNumberLabels(graph, (labelled) =>
    labelled.pregel<WeightedVotes>({
      initialMsg: [],
      maxIterations: iterations,
      vprog: (_id, label, votes, { superstep }) => (superstep === 0 ? label : heaviest(votes)),
      sendMsg: (edge) => {
        edge.sendToDst([edge.srcAttr, edge.attr]);
        edge.sendToSrc([edge.dstAttr, edge.attr]);
      },
      mergeMsg: mergeWeightedVotes,
    }),
  );
}
