// Community detection by label propagation: each vertex gets the id that names its community.
// Method: all vertices at once take their neighbours' commonest label, the smallest on a tie. Each edge votes
// both ways, as in LDBC Graphalytics. Votes are listed and counted once, so a hub costs only its degree.
// Raghavan, Albert and Kumara, "Near linear time algorithm to detect community structures", 2007.
import type { Graph } from '../shared/api/graph';
import type { VertexId } from '../shared/ids';
import { withNumberLabels } from './labels';
import { checkOptions, COUNT, type ParameterTable } from './parameters';

export interface CdlpOptions {
  /** Labels may oscillate for ever, so the run has a fixed length. Default: 10. */
  iterations?: number;
}

export const CDLP_PARAMETERS = {
  iterations: { kind: COUNT, about: 'rounds of voting', default: 10 },
} satisfies ParameterTable<CdlpOptions>;

/** A lone vote is a bare number, so that an edge allocates nothing. */
type Votes = number | number[];

/** Each vertex's community label. */
export async function cdlp<V, E>(graph: Graph<V, E>, options: CdlpOptions = {}): Promise<Graph<VertexId, E>> {
  const { iterations } = checkOptions('cdlp', CDLP_PARAMETERS, options);
  return withNumberLabels(graph, (labelled) =>
    labelled.pregel<Votes>({
      initialMsg: 0,
      maxIterations: iterations,
      vprog: (_id, label, votes, { superstep }) => (superstep === 0 ? label : winner(votes)),
      sendMsg: (edge) => {
        edge.sendToDst(edge.srcAttr);
        edge.sendToSrc(edge.dstAttr);
      },
      mergeMsg: (a, b) => {
        const votes = typeof a === 'number' ? [a] : a;
        if (typeof b === 'number') votes.push(b);
        else for (const vote of b) votes.push(vote);
        return votes;
      },
    }),
  );
}

function winner(votes: Votes): number {
  if (typeof votes === 'number') return votes;
  const counts = new Map<number, number>();
  let best = Infinity;
  let bestCount = 0;
  for (const label of votes) {
    const count = (counts.get(label) ?? 0) + 1;
    counts.set(label, count);
    if (count > bestCount || (count === bestCount && label < best)) {
      best = label;
      bestCount = count;
    }
  }
  return best;
}
