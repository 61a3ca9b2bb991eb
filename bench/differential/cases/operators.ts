// The twin of graphx/OperatorCases.scala.
import type { VertexId } from 'superstep';
import { add, graphRows, listRows, rows, type Cases, type Sample } from './rows';

const DIRECTIONS = ['out', 'in', 'either'] as const;
const STRATEGIES = [
  'EdgePartition1D',
  'EdgePartition2D',
  'RandomVertexCut',
  'CanonicalRandomVertexCut',
] as const;

const mod = (id: VertexId, divisor: number): number => Number(id) % divisor;

export function operatorCases(graph: Sample, a: VertexId, b: VertexId): Cases {
  const even = graph.vertices.filter((_id, value) => value % 2 === 0);
  const table = new Map<VertexId, number>().set(a, 100).set(b, 200).set(987654321, 300);
  const part = graph.subgraph({
    epred: (edge) => (edge.srcAttr + edge.dstAttr) % 3 !== 0,
    vpred: (_id, value) => value % 4 !== 1,
  });
  const raised = graph.mapVertices((_id, value) => value + 1).mapEdges((edge) => edge.attr + 1);
  return [
    ['numVertices, numEdges', async () => [[await graph.numVertices(), await graph.numEdges()]]],
    ['vertices, triplets', () => graphRows(graph)],
    ['edges', async () => (await graph.edges.collect()).map((e) => [e.srcId, e.dstId, e.attr])],
    ['degrees', () => rows(graph.degrees)],
    ['inDegrees', () => rows(graph.inDegrees)],
    ['outDegrees', () => rows(graph.outDegrees)],
    ['mapVertices', () => graphRows(graph.mapVertices((id, value) => value + mod(id, 7)))],
    ['mapEdges', () => graphRows(graph.mapEdges((e) => 2 * e.attr + mod(e.srcId, 5) - mod(e.dstId, 3)))],
    ['mapTriplets', () => graphRows(graph.mapTriplets((t) => t.srcAttr - 2 * t.dstAttr + t.attr))],
    ['reverse', () => graphRows(graph.reverse())],
    ['subgraph', () => graphRows(part)],
    ['degrees of a subgraph', () => rows(part.degrees)],
    ['mask', () => graphRows(raised.mask(part))],
    ['groupEdges', () => graphRows(graph.groupEdges(add))],
    ['removeSelfEdges', () => graphRows(graph.removeSelfEdges())],
    ['convertToCanonicalEdges', () => graphRows(graph.convertToCanonicalEdges(add))],
    [
      'joinVertices',
      () => graphRows(graph.joinVertices(graph.inDegrees, (_id, value, degree) => value * degree)),
    ],
    [
      'joinVertices with an unknown id',
      () => rows(graph.joinVertices(table, (_id, value, other) => value + other).vertices),
    ],
    [
      'outerJoinVertices',
      () => graphRows(graph.outerJoinVertices(even, (_id, value, other) => value + (other ?? 0.5))),
    ],
    [
      'aggregateMessages',
      () =>
        rows(
          graph.aggregateMessages<number>(
            (e) => (e.srcAttr > e.dstAttr ? e.sendToDst(e.srcAttr * e.attr) : e.sendToSrc(1)),
            add,
          ),
        ),
    ],
    [
      'aggregateMessages, src',
      () => rows(graph.aggregateMessages<number>((e) => e.sendToDst(e.srcAttr), Math.max, 'src')),
    ],
    [
      'aggregateMessages, dst',
      () => rows(graph.aggregateMessages<number>((e) => e.sendToSrc(e.dstAttr), Math.min, 'dst')),
    ],
    ['filter', () => rows(even)],
    ['mapValues', () => rows(even.mapValues((id, value) => value + mod(id, 3)))],
    ['innerJoin', () => rows(even.innerJoin(graph.outDegrees, (_id, value, degree) => value - degree))],
    ['leftJoin', () => rows(even.leftJoin(graph.outDegrees, (_id, value, degree) => value - (degree ?? -1)))],
    ['minus', () => rows(graph.vertices.filter((_id, value) => value % 3 !== 0).minus(even))],
    ['diff', () => rows(even.diff(graph.vertices.mapValues((value) => Math.min(value, 50))))],
    ['count, reduce', async () => [[await even.count(), (await even.reduce(add))!]]],
    ['top', async () => (await graph.vertices.top(5)).map(([, value], position) => [position, value])],
    ...STRATEGIES.map((name): Cases[0] => [`partitionBy, ${name}`, () => graphRows(graph.partitionBy(name))]),
    ...DIRECTIONS.flatMap((direction): Cases => [
      [
        `collectNeighborIds, ${direction}`,
        () => listRows(graph.collectNeighborIds(direction), (ids) => ids.map((id) => [id])),
      ],
      [`collectNeighbors, ${direction}`, () => listRows(graph.collectNeighbors(direction), (pairs) => pairs)],
      [
        `collectEdges, ${direction}`,
        () =>
          listRows(graph.collectEdges(direction), (edges) => edges.map((e) => [e.srcId, e.dstId, e.attr])),
      ],
    ]),
  ];
}
