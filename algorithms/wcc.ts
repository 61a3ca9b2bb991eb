// Weakly connected components: each vertex gets the smallest id that it is joined to, ignoring direction.
// Method: union-find in each share. Where a mirror and its owner are in different trees, the two are linked. Each
// superstep then hooks the larger end of every link under the smaller, and halves the paths to the roots, so even a
// chain takes a number of supersteps that grows with the logarithm of its length.
// Shiloach and Vishkin, "An O(log n) parallel connectivity algorithm", 1982.
import type { EdgeBlock } from '../shared/api/blocks';
import type { Graph } from '../shared/api/graph';
import type { VertexSet } from '../shared/api/sets';
import type { VertexId } from '../shared/ids';
import {
  type AnyShare,
  checkOptions,
  concat,
  COUNT,
  findRoot,
  groupSizes,
  type ParameterTable,
  SIZES,
  type SizesOption,
  smallestIds,
  withNumberLabels,
} from './toolkit';

export interface WccOptions {
  /** Stops after this many iterations, finished or not. Default: no limit. */
  iterations?: number;
}

export const WCC_PARAMETERS = {
  iterations: { kind: COUNT, about: 'stop after this many iterations, finished or not' },
  sizes: SIZES,
} satisfies ParameterTable<WccOptions & SizesOption>;

interface Forest {
  /** By own slot: the root of its tree in this share, and the address of its parent, which is at most its own. */
  localRoots: Uint32Array;
  parents: Uint32Array;
  /** The own slots that are local roots. Only their parents change. */
  tops: Uint32Array;
  /** Addresses, two by two, that are joined and may still be in different trees. */
  links: Uint32Array;
  names?: ArrayLike<VertexId>;
}

/** The smallest id in each vertex's weakly connected component. */
export function wcc<V, E>(
  graph: Graph<V, E>,
  options: WccOptions & { sizes: true },
): Promise<VertexSet<number>>;
export function wcc<V, E>(
  graph: Graph<V, E>,
  options?: WccOptions & { sizes?: false },
): Promise<Graph<VertexId, E>>;
export function wcc<V, E>(
  graph: Graph<V, E>,
  options: WccOptions & SizesOption,
): Promise<Graph<VertexId, E> | VertexSet<number>>;
export async function wcc<V, E>(
  graph: Graph<V, E>,
  options: WccOptions & SizesOption = {},
): Promise<unknown> {
  const { iterations, sizes } = checkOptions('wcc', WCC_PARAMETERS, options);
  const labelled =
    iterations !== undefined || graph.prefersPregel
      ? await spreadLabels(graph, iterations)
      : joinTrees(graph);
  return sizes ? groupSizes(labelled) : labelled;
}

function joinTrees<V, E>(graph: Graph<V, E>): Graph<VertexId, E> {
  return graph.blocks({
    start: joinLocally,
    steps: [
      hook,
      async function name(share, forest) {
        const groups = forest.localRoots.map((root) => forest.parents[root]);
        forest.names = await smallestIds(share, groups, graph.compareIds);
        return 0;
      },
    ],
    finish: (_share, { names }) => names!,
  });
}

async function joinLocally(share: AnyShare): Promise<Forest> {
  const { addresses, ownCount, slotCount } = share;
  const roots = new Uint32Array(slotCount);
  for (let slot = 0; slot < slotCount; slot++) roots[slot] = slot;
  for (const block of share.edgeBlocks()) unite(block, roots);
  const labels = new Uint32Array(slotCount);
  const tops: number[] = [];
  // A parent is a lower slot, so it has its root already. The root of an own slot is therefore an own slot too.
  for (let slot = 0; slot < slotCount; slot++) {
    labels[slot] = addresses[(roots[slot] = roots[roots[slot]])];
    if (roots[slot] === slot && slot < ownCount) tops.push(slot);
  }
  await share.toMirrors(labels);
  return {
    localRoots: roots.slice(0, ownCount),
    parents: labels.slice(0, ownCount),
    tops: new Uint32Array(tops),
    links: linksOfMirrors(roots, labels, ownCount),
  };
}

function unite({ rows, ends, neighbors }: EdgeBlock<unknown>, parents: Uint32Array): void {
  for (let i = 0, edge = 0; i < rows.length; i++) {
    let root = findRoot(parents, rows[i]);
    for (const end = ends[i]; edge < end; edge++) {
      if (parents[neighbors[edge]] === root) continue;
      const other = findRoot(parents, neighbors[edge]);
      parents[Math.max(root, other)] = Math.min(root, other);
      root = Math.min(root, other);
    }
  }
}

/** Most mirrors of a large component give the same link as the one before, which is left out. */
function linksOfMirrors(roots: Uint32Array, labels: Uint32Array, ownCount: number): Uint32Array {
  const lastLinked = labels.slice();
  const links: number[] = [];
  for (let mirror = ownCount; mirror < roots.length; mirror++) {
    const root = roots[mirror];
    if (labels[mirror] !== lastLinked[root]) links.push(labels[root], (lastLinked[root] = labels[mirror]));
  }
  return new Uint32Array(links);
}

async function hook(share: AnyShare, forest: Forest): Promise<number> {
  const { parents, tops } = forest;
  const [slots, offers] = await share.send(...largerAndSmaller(forest.links));
  const links: number[] = [];
  for (let i = 0; i < slots.length; i++) {
    const parent = parents[slots[i]];
    // One that has a parent already passes the link on to it.
    if (parent !== share.addresses[slots[i]]) links.push(parent, offers[i]);
    parents[slots[i]] = Math.min(parent, offers[i]);
  }
  const asked = concat(
    tops.map((top) => parents[top]),
    new Uint32Array(links),
  );
  const above = await share.fetch(asked, parents);
  let moved = 0;
  for (let i = 0; i < tops.length; i++) {
    moved += Number(above[i] !== asked[i]);
    parents[tops[i]] = above[i];
  }
  forest.links = above.slice(tops.length);
  return moved + forest.links.length / 2;
}

/** The ends of the links that have two. */
function largerAndSmaller(links: Uint32Array): [Uint32Array, Uint32Array] {
  const [larger, smaller] = [new Uint32Array(links.length / 2), new Uint32Array(links.length / 2)];
  let count = 0;
  for (let i = 0; i < links.length; i += 2) {
    if (links[i] === links[i + 1]) continue;
    larger[count] = Math.max(links[i], links[i + 1]);
    smaller[count++] = Math.min(links[i], links[i + 1]);
  }
  return [larger.subarray(0, count), smaller.subarray(0, count)];
}

/** The Pregel form: the smaller label crosses each edge, one hop in a superstep. */
function spreadLabels<V, E>(graph: Graph<V, E>, iterations?: number): Promise<Graph<VertexId, E>> {
  return withNumberLabels(graph, (labelled) =>
    labelled.pregel({
      initialMsg: Infinity,
      maxIterations: iterations,
      vprog: (_id, label, offer) => Math.min(label, offer),
      sendMsg: (edge) => {
        if (edge.srcAttr < edge.dstAttr) edge.sendToDst(edge.srcAttr);
        else if (edge.dstAttr < edge.srcAttr) edge.sendToSrc(edge.dstAttr);
      },
      mergeMsg: Math.min,
    }),
  );
}
