// The twin of graphx/PregelCases.scala.
import type { EdgeDirection, VertexId } from 'superstep';
import { shortestPaths } from '../../jobs/shortest-paths';
import { twoHopCounts } from '../../jobs/two-hop';
import { add, graphRows, rows, type Cases, type Sample } from './rows';

const DIRECTIONS = ['out', 'in', 'either', 'both'] as const;

export function pregelCases(graph: Sample, source: VertexId): Cases {
  return [
    ...DIRECTIONS.flatMap((direction): Cases => [
      ...[1, 2, 5].map((cap): Cases[0] => [
        `checksum, ${direction}, cap ${cap}`,
        () => rows(checksum(graph, direction, cap).vertices),
      ]),
      [`maximum, ${direction}, no cap`, () => rows(maximum(graph, direction).vertices)],
    ]),
    ['shortest paths', () => rows(shortestPaths(graph, source).vertices)],
    ['two-hop maps', () => rows(twoHopCounts(graph.subgraph({ vpred: (id) => Number(id) % 3 !== 0 })))],
    [
      'checksum after reverse and subgraph',
      () =>
        graphRows(checksum(graph.reverse().subgraph({ epred: (e) => e.srcAttr !== e.dstAttr }), 'out', 3)),
    ],
  ];
}

/** Any call of vprog or sendMsg too many or too few changes the result. */
function checksum(graph: Sample, activeDirection: EdgeDirection, maxIterations: number): Sample {
  return graph.pregel({
    initialMsg: 1,
    maxIterations,
    activeDirection,
    vprog: (_id, value, message) => (3 * value + message + 1) % 1009,
    sendMsg: (edge) => {
      if (edge.srcAttr % 3 === 0) edge.sendToDst(edge.srcAttr + edge.attr);
      if (edge.dstAttr % 5 !== 0) return;
      edge.sendToSrc(edge.dstAttr);
      edge.sendToSrc(2);
    },
    mergeMsg: add,
  });
}

/** It returns its messages as pairs, as a literal port would. */
function maximum(graph: Sample, activeDirection: EdgeDirection): Sample {
  return graph.pregel({
    initialMsg: 0,
    activeDirection,
    vprog: (_id, value, offer) => Math.max(value, offer),
    sendMsg: (edge) => {
      if (edge.srcAttr > edge.dstAttr) return [[edge.dstId, edge.srcAttr]];
      return edge.dstAttr > edge.srcAttr ? [[edge.srcId, edge.dstAttr]] : [];
    },
    mergeMsg: Math.max,
  });
}
