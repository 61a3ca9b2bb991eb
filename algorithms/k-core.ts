// Core numbers: each vertex gets the largest k for which it is in a subgraph whose degrees are all at least k.
// Direction, loops and parallel edges are ignored.
// Method: peeling, with a binary search for all vertices at once. Each round settles one bit of every core number,
// highest first, so there are about log √|E| rounds where plain peeling has one for each k.
// Seidman, "Network structure and minimum degree", 1983.
import type { Graph } from '../shared/api/graph';
import { add, type NoOptions, refuseOptions } from './toolkit';

// While peeling, a vertex holds how many neighbours it can spare, or one of these.
const LEAVING = -1;
const GONE = -2;

/** Each vertex's core number. */
export async function kCore<V, E>(graph: Graph<V, E>, options?: NoOptions): Promise<Graph<number, E>> {
  refuseOptions('k-core', options);
  let cores = graph
    .mapVertices(() => 0)
    .removeSelfEdges()
    .convertToCanonicalEdges();
  // A k-core has more than k²/2 edges.
  const largest = Math.sqrt(2 * (await cores.numEdges()));
  for (let bit = 2 ** Math.floor(Math.log2(largest)); bit >= 1; bit /= 2) {
    const support = cores.aggregateMessages<number>((edge) => {
      if (edge.srcAttr >= edge.dstAttr) edge.sendToDst(1);
      if (edge.dstAttr >= edge.srcAttr) edge.sendToSrc(1);
    }, add);
    // A neighbour that is already known to be in a higher core stays whatever happens in this round.
    const spare = cores
      .subgraph({ epred: (edge) => edge.srcAttr === edge.dstAttr })
      .outerJoinVertices(support, (_id, core, neighbors) => Math.max(LEAVING, (neighbors ?? 0) - core - bit));
    cores = cores.joinVertices(peel(spare).vertices, (_id, core, left) => (left >= 0 ? core + bit : core));
  }
  return graph.outerJoinVertices(cores.vertices, (_id, _attr, core) => core!);
}

function peel<E>(spare: Graph<number, E>): Graph<number, E> {
  return spare.pregel<number>({
    initialMsg: 0,
    vprog: (_id, left, lost, { superstep }) => {
      if (superstep === 0) return left;
      return left < 0 ? GONE : Math.max(LEAVING, left - lost);
    },
    sendMsg: (edge) => {
      // The leaving end gets a message too: it wakes to become GONE, and so is subtracted only once.
      if (
        (edge.srcAttr === LEAVING && edge.dstAttr >= 0) ||
        (edge.dstAttr === LEAVING && edge.srcAttr >= 0)
      ) {
        edge.sendToSrc(1);
        edge.sendToDst(1);
      }
    },
    mergeMsg: add,
  });
}
