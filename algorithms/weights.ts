import type { Graph } from '../shared/api/graph';
import { JobError } from '../shared/errors';

const NEGATIVE = 1;
const NOT_A_NUMBER = 2;

/** Refuses a graph whose edges carry anything but numbers, in one scan that also looks for a negative weight. */
export async function checkWeights<V>(
  algorithm: string,
  graph: Graph<V, unknown>,
): Promise<{ hasNegative: boolean }> {
  const worst = await graph
    .aggregateMessages<number>((edge) => {
      const weight = edge.attr;
      if (typeof weight !== 'number') edge.sendToDst(NOT_A_NUMBER);
      else if (!(weight >= 0)) edge.sendToDst(weight < 0 ? NEGATIVE : NOT_A_NUMBER);
    }, Math.max)
    .reduce(Math.max);
  if (worst === NOT_A_NUMBER) throw await weightError(algorithm, graph);
  return { hasNegative: worst === NEGATIVE };
}

async function weightError<V>(algorithm: string, graph: Graph<V, unknown>): Promise<JobError> {
  const { compareIds } = graph;
  const first = await graph.edges
    .filter(({ attr }) => typeof attr !== 'number' || Number.isNaN(attr))
    .map(({ srcId, dstId, attr }) => ({ srcId, dstId, found: describe(attr) }))
    .reduce((a, b) => ((compareIds(a.srcId, b.srcId) || compareIds(a.dstId, b.dstId)) <= 0 ? a : b));
  const { srcId, dstId, found } = first!;
  return new JobError(
    `${algorithm} needs a number on each edge, but the edge from ${srcId} to ${dstId} has ${found}; ` +
      'name the column with --weight in place of --edge-record, or in a job pick it with mapEdges',
  );
}

function describe(attr: unknown): string {
  if (attr === null || attr === undefined || typeof attr === 'number') return String(attr);
  if (typeof attr !== 'object') return `a ${typeof attr}`;
  return Array.isArray(attr) ? 'an array' : 'a record';
}
