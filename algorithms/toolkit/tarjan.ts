// Tarjan, "Depth-first search and linear graph algorithms", 1972, with a stack of its own in place of recursion.
import type { SmallGraph } from './one-share';

const DONE = 0xffffffff;

/** For each vertex of a graph that one share holds, the address of one member of its strong component. */
export function strongComponents({ addresses, offsets, neighbors }: SmallGraph): Uint32Array {
  const components = new Uint32Array(addresses.length);
  // From 1, in the order of the search. `lowest` is the least that a vertex leads to among those not yet DONE.
  const order = new Uint32Array(addresses.length);
  const lowest = new Uint32Array(addresses.length);
  const nextEdge = offsets.slice();
  const path: number[] = [];
  const open: number[] = [];
  let visited = 0;
  for (let root = 0; root < addresses.length; root++) {
    if (order[root] === 0) path.push(root);
    while (path.length > 0) {
      const vertex = path[path.length - 1];
      if (order[vertex] === 0) {
        order[vertex] = lowest[vertex] = ++visited;
        open.push(vertex);
      }
      if (nextEdge[vertex] < offsets[vertex + 1]) {
        const neighbor = neighbors[nextEdge[vertex]];
        // The edge to a new vertex is looked at again when the search has come back from there.
        if (order[neighbor] === 0) path.push(neighbor);
        else {
          lowest[vertex] = Math.min(lowest[vertex], lowest[neighbor]);
          nextEdge[vertex]++;
        }
        continue;
      }
      path.pop();
      if (lowest[vertex] !== order[vertex]) continue;
      for (let member = -1; member !== vertex;) {
        member = open.pop()!;
        components[member] = addresses[vertex];
        lowest[member] = DONE;
      }
    }
  }
  return components;
}
