// A picture draws one line for all edges between two vertices.
import type { Table } from '../../../shared/api/table';
import type { VertexId } from '../../../shared/ids';
import type { AnyGraph } from './subject';

const [FORWARD, BACKWARD] = [1, 2];

export interface IdLink {
  src: VertexId;
  dst: VertexId;
  weight: number;
  isOneWay: boolean;
}

/** The links of the whole graph, or those among some vertices. Loops are left out. */
export function linksOf(graph: AnyGraph, among?: Set<VertexId>): Table<IdLink> {
  return graph.edges
    .filter(({ srcId, dstId }) => srcId !== dstId && (!among || (among.has(srcId) && among.has(dstId))))
    .toTable()
    .map(({ srcId, dstId, attr }): [VertexId[], number[]] => {
      const weight = typeof attr === 'number' ? attr : 1;
      return srcId < dstId
        ? [
            [srcId, dstId],
            [weight, FORWARD],
          ]
        : [
            [dstId, srcId],
            [weight, BACKWARD],
          ];
    })
    .reduceByKey((a, b) => [Math.min(a[0], b[0]), a[1] | b[1]])
    .map(([[low, high], [weight, ways]]) => {
      const [src, dst] = ways === BACKWARD ? [high, low] : [low, high];
      return { src, dst, weight, isOneWay: ways !== FORWARD + BACKWARD };
    });
}

/** Where there are too many links to see through, each vertex keeps those to its first few neighbors in `order`. */
export function thinned(links: IdLink[], order: VertexId[], most: number): IdLink[] {
  if (links.length <= most) return links;
  const positions = new Map(order.map((id, position) => [id, position]));
  const room = order.map(() => Math.max(1, Math.floor(most / order.length)));
  return links
    .map((link) => ({
      link,
      ends: [positions.get(link.src)!, positions.get(link.dst)!].sort((a, b) => a - b),
    }))
    .sort((a, b) => a.ends[0] - b.ends[0])
    .filter(({ ends }) => room[ends[1]]-- > 0)
    .map(({ link }) => link);
}
