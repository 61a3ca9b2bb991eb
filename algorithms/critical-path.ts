// Critical path: edges are activities that take their weight in time, and vertices are events. Each event gets
// its earliest time, the latest that does not delay the end, their difference, and whether that is 0.
// Method: longest paths in topological order, forwards and then backwards. Each edge carries one message a pass.
// Kelley and Walker, "Critical-path planning and scheduling", 1959.
import type { Graph } from '../shared/api/graph';
import { JobError } from '../shared/errors';
import { scc } from './scc';
import { checkWeights, type NoOptions, refuseOptions } from './toolkit';

export interface Schedule {
  earliest: number;
  latest: number;
  slack: number;
  critical: boolean;
}

/** Slack below this part of the whole duration is rounding: the two passes add the weights in different orders. */
const ROUNDING = 1e-12;

/** Each event's schedule. A cycle is an error. */
export async function criticalPath<V>(
  graph: Graph<V, number>,
  options?: NoOptions,
): Promise<Graph<Schedule, number>> {
  refuseOptions('critical-path', options);
  await checkWeights('critical-path', graph, 'finite');
  const forwards = longestPaths(graph);
  const stuck = forwards.subgraph({ vpred: (_id, event) => event.waitingFor > 0 });
  if ((await stuck.numVertices()) > 0) throw await cycleError(stuck);

  const end = (await forwards.vertices.mapValues((event) => event.time).reduce(Math.max)) ?? 0;
  if (end === Infinity)
    throw new JobError('critical-path: the weights on a path add up to more than a number holds');
  return forwards.outerJoinVertices(
    longestPaths(graph.reverse()).vertices,
    (_id, { time: earliest }, rest) => {
      const critical = end - rest!.time - earliest <= ROUNDING * end;
      const latest = critical ? earliest : end - rest!.time;
      return { earliest, latest, slack: latest - earliest, critical };
    },
  );
}

function longestPaths<V>(graph: Graph<V, number>) {
  return graph
    .outerJoinVertices(graph.inDegrees, (_id, _attr, inDegree) => ({ time: 0, waitingFor: inDegree ?? 0 }))
    .pregel({
      initialMsg: { time: 0, finished: 0 },
      activeDirection: 'out',
      vprog: (_id, event, news) => ({
        time: Math.max(event.time, news.time),
        waitingFor: event.waitingFor - news.finished,
      }),
      sendMsg: (edge) => {
        if (edge.srcAttr.waitingFor === 0)
          edge.sendToDst({ time: edge.srcAttr.time + edge.attr, finished: 1 });
      },
      mergeMsg: (a, b) => ({ time: Math.max(a.time, b.time), finished: a.finished + b.finished }),
    });
}

/** Events after a cycle are stuck too; only an edge inside a strong component is on one. */
async function cycleError<V>(stuck: Graph<V, number>): Promise<JobError> {
  const { compareIds } = stuck;
  const first = await (
    await scc(stuck)
  ).triplets
    .filter((edge) => edge.srcAttr === edge.dstAttr)
    .map(({ srcId, dstId }) => ({ srcId, dstId }))
    .reduce((a, b) => ((compareIds(a.srcId, b.srcId) || compareIds(a.dstId, b.dstId)) <= 0 ? a : b));
  return new JobError(
    `critical-path needs a graph without cycles, but the edge from ${first!.srcId} to ${first!.dstId} is on a cycle` +
      (stuck.undirected ? '; in an undirected graph, every edge is' : ''),
  );
}
