import type { NeighborDirection } from '../../shared/api/graph';
import type { SendMsg } from '../../shared/api/pregel';
import type { Edge } from '../../shared/api/sets';
import type { VertexId } from '../../shared/ids';
import { checkChoice } from './arguments';

/** The messages behind the operators that list a vertex's neighbours, for each direction. */
type ByDirection<M> = Record<NeighborDirection, SendMsg<unknown, unknown, M>>;

export const NEIGHBOR_IDS: ByDirection<VertexId> = {
  out: (edge) => edge.sendToSrc(edge.dstId),
  in: (edge) => edge.sendToDst(edge.srcId),
  either: (edge) => {
    edge.sendToSrc(edge.dstId);
    edge.sendToDst(edge.srcId);
  },
};

export const NEIGHBORS: ByDirection<[VertexId, unknown]> = {
  out: (edge) => edge.sendToSrc([edge.dstId, edge.dstAttr]),
  in: (edge) => edge.sendToDst([edge.srcId, edge.srcAttr]),
  either: (edge) => {
    edge.sendToSrc([edge.dstId, edge.dstAttr]);
    edge.sendToDst([edge.srcId, edge.srcAttr]);
  },
};

export const INCIDENT_EDGES: ByDirection<Edge<unknown>> = {
  out: (edge) => edge.sendToSrc({ srcId: edge.srcId, dstId: edge.dstId, attr: edge.attr }),
  in: (edge) => edge.sendToDst({ srcId: edge.srcId, dstId: edge.dstId, attr: edge.attr }),
  either: (edge) => {
    const plain = { srcId: edge.srcId, dstId: edge.dstId, attr: edge.attr };
    edge.sendToSrc(plain);
    edge.sendToDst(plain);
  },
};

export function senderFor<M>(
  senders: ByDirection<M>,
  direction: NeighborDirection,
): SendMsg<unknown, unknown, M> {
  checkChoice('the direction', ['out', 'in', 'either'], direction);
  return senders[direction];
}
