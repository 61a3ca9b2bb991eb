// Strongly connected components: each vertex gets the smallest id among those it reaches and is reached by.
// Method: vertices draw tickets, and the lowest ticket spreads forwards and then backwards. A vertex that gets the
// same one both ways is in that ticket's component. Edges whose ends got different ones lie between components
// and are dropped. Tickets look random, so a chain of components splits as in quicksort and not one at a time.
// Fleischer, Hendrickson and Pinar, "On identifying strongly connected components in parallel", 2000.
import type { Graph } from '../shared/api/graph';
import type { VertexId } from '../shared/ids';
import { type NoOptions, refuseOptions, scramble } from './toolkit';
import { wcc } from './wcc';

/** The smallest id in each vertex's strongly connected component. */
export async function scc<V, E>(graph: Graph<V, E>, options?: NoOptions): Promise<Graph<VertexId, E>> {
  refuseOptions('scc', options);
  const tickets = graph.vertices.ordinals().mapValues(scramble);
  let components = graph.outerJoinVertices(tickets, (_id, _attr, ticket) => ticket!);
  let open = components;
  while ((await open.numEdges()) > 0) {
    const lowest = spreadLowest(open).outerJoinVertices(
      spreadLowest(open.reverse()).vertices,
      (_id, before, after) => ({ before, after: after! }),
    );
    const settled = lowest.vertices.filter((_id, { before, after }) => before === after);
    components = components.joinVertices(settled, (_id, _ticket, { before }) => before);
    open = lowest
      .subgraph({
        vpred: (_id, { before, after }) => before !== after,
        epred: ({ srcAttr, dstAttr }) => srcAttr.before === dstAttr.before && srcAttr.after === dstAttr.after,
      })
      .outerJoinVertices(tickets, (_id, _lowest, ticket) => ticket!);
  }
  const named = await wcc(components.subgraph({ epred: (edge) => edge.srcAttr === edge.dstAttr }));
  return graph.outerJoinVertices(named.vertices, (_id, _attr, smallest) => smallest!);
}

function spreadLowest<E>(tickets: Graph<number, E>): Graph<number, E> {
  return tickets.pregel({
    initialMsg: Infinity,
    activeDirection: 'out',
    vprog: (_id, ticket, offer) => Math.min(ticket, offer),
    sendMsg: (edge) => {
      if (edge.srcAttr < edge.dstAttr) edge.sendToDst(edge.srcAttr);
    },
    mergeMsg: Math.min,
  });
}
