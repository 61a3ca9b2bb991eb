import type { Graph } from '../../shared/api/graph';
import { JobError } from '../../shared/errors';
import { FLAG } from './parameters';

/** For an algorithm that works with weights or without. `--weight COLUMN` turns it on. */
export const WEIGHTED = { kind: FLAG, about: "use the edges' weights, as --weight does", default: false };

/** The weights that an algorithm can work with. */
const RANGES = {
  // An edge that weighs Infinity is never taken.
  distances: { lowest: -Number.MAX_VALUE, highest: Infinity, expected: 'a number above -Infinity' },
  lengths: { lowest: 0, highest: Infinity, expected: 'a number from 0' },
  positive: { lowest: Number.MIN_VALUE, highest: Infinity, expected: 'a number above 0' },
  finite: { lowest: -Number.MAX_VALUE, highest: Number.MAX_VALUE, expected: 'a finite number' },
  strengths: { lowest: 0, highest: Number.MAX_VALUE, expected: 'a finite number from 0' },
};

const NEGATIVE = 1;
const UNUSABLE = 2;

/** Refuses a graph with an edge that carries anything else, in one scan that also looks for a negative weight. */
export async function checkWeights<V>(
  algorithm: string,
  graph: Graph<V, unknown>,
  range: keyof typeof RANGES,
): Promise<{ hasNegative: boolean }> {
  const { lowest, highest } = RANGES[range];
  const worst = await graph
    .aggregateMessages<number>((edge) => {
      const weight = edge.attr;
      if (typeof weight !== 'number' || !(weight >= lowest && weight <= highest)) edge.sendToDst(UNUSABLE);
      else if (weight < 0) edge.sendToDst(NEGATIVE);
    }, Math.max)
    .reduce(Math.max);
  if (worst === UNUSABLE) throw await weightError(algorithm, graph, range);
  return { hasNegative: worst === NEGATIVE };
}

/** The edges that weigh something, for an algorithm in which a weight is the strength of a tie. */
export async function strongEdges<V>(algorithm: string, graph: Graph<V, unknown>): Promise<Graph<V, number>> {
  await checkWeights(algorithm, graph, 'strengths');
  return (graph as Graph<V, number>).subgraph({ epred: (edge) => edge.attr > 0 });
}

async function weightError<V>(algorithm: string, graph: Graph<V, unknown>, range: keyof typeof RANGES) {
  const { compareIds } = graph;
  const { lowest, highest, expected } = RANGES[range];
  const first = await graph.edges
    .filter(({ attr }) => typeof attr !== 'number' || !(attr >= lowest && attr <= highest))
    .map(({ srcId, dstId, attr }) => ({
      srcId,
      dstId,
      found: describe(attr),
      isNumber: typeof attr === 'number' && !Number.isNaN(attr),
    }))
    .reduce((a, b) => ((compareIds(a.srcId, b.srcId) || compareIds(a.dstId, b.dstId)) <= 0 ? a : b));
  const { srcId, dstId, found, isNumber } = first!;
  const fault = `on each edge, but the edge from ${srcId} to ${dstId} has ${found}`;
  if (isNumber) return new JobError(`${algorithm} needs ${expected} ${fault}`);
  return new JobError(
    `${algorithm} needs a number ${fault}; ` +
      'name the column with --weight in place of --edge-record, or in a job pick it with mapEdges',
  );
}

function describe(attr: unknown): string {
  if (attr === null || attr === undefined || typeof attr === 'number') return String(attr);
  if (typeof attr !== 'object') return `a ${typeof attr}`;
  return Array.isArray(attr) ? 'an array' : 'a record';
}
