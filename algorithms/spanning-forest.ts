// A minimum spanning forest: the lightest edges that keep each component connected. Direction is ignored.
// Method: an edge that is not in the forest of some of the edges is not in that of all. So each share finds the forest
// of its own edges, by Borůvka's method, and the shares then merge their forests two by two. Of equal weights the edge
// with the smaller ids wins, so there is only one answer.
// Lattanzi et al., "Filtering: a method for solving graph problems in MapReduce", 2011.
import type { EdgeBlock } from '../shared/api/blocks';
import type { Graph } from '../shared/api/graph';
import type { Table } from '../shared/api/table';
import {
  byOrdinal,
  checkWeights,
  type EdgeList,
  findRoot,
  lookUp,
  type NoOptions,
  numbered,
  type NumberedShare,
  ordinalsOf,
  pairsOf,
  type Partners,
  refuseOptions,
  upTo,
  type VertexPair,
} from './toolkit';

/** Their ends are ordinals. */
type Edges = Required<EdgeList>;

/** A share adds at least this many edges to its forest at a time, or four for each vertex. */
const LEAST_BATCH = 2 ** 20;

/** The forest's edges, each as it is in the graph, with its weight as the value. */
export async function spanningForest<V>(
  graph: Graph<V, number>,
  options?: NoOptions,
): Promise<Table<VertexPair>> {
  refuseOptions('spanning-forest', options);
  await checkWeights('spanning-forest', graph, 'finite');
  const count = await graph.numVertices();
  const run = numbered(graph).blocks({
    attrs: true,
    prepare: ordinalsOf,
    start: () => ({ forest: joined([]), blocks: 0, stride: 1, partners: [] as Partners[] }),
    steps: [
      function filter(share, state, ordinals) {
        const blocks = share.edgeBlocks();
        const batch: Edges[] = [];
        for (let room = Math.max(LEAST_BATCH, 4 * count); room > 0 && state.blocks < blocks.length;) {
          batch.push(listOf(blocks[state.blocks++], ordinals));
          room -= batch.at(-1)!.weights.length;
        }
        if (batch.length > 0) state.forest = forestOf(joined([state.forest, ...batch]), count);
        return blocks.length - state.blocks;
      },
      async function merge(share, state) {
        const { partition, partitions } = share;
        const target = partition - (partition % (2 * state.stride));
        const arrived = await share.swap((to) => (to === target ? [state.forest] : []));
        state.forest = forestOf(joined(arrived.flat()), count);
        return Number((state.stride *= 2) < partitions);
      },
      async function name(share, state) {
        state.partners = await partnersOf(share, state.forest, count);
        return 0;
      },
    ],
    finish: (_share, { partners }) => partners,
  });
  return pairsOf(run);
}

function listOf({ rows, ends, neighbors, attrs }: EdgeBlock, ordinals: Uint32Array): Edges {
  const targets = new Uint32Array(neighbors.length);
  for (let i = 0, edge = 0; i < rows.length; i++)
    for (; edge < ends[i]; edge++) targets[edge] = ordinals[rows[i]];
  return { sources: lookUp(neighbors, ordinals), targets, weights: attrs as Float64Array };
}

function joined(lists: Edges[]): Edges {
  const length = lists.reduce((sum, { weights }) => sum + weights.length, 0);
  const all = {
    sources: new Uint32Array(length),
    targets: new Uint32Array(length),
    weights: new Float64Array(length),
  };
  for (const column of ['sources', 'targets', 'weights'] as const)
    lists.reduce((at, list) => (all[column].set(list[column], at), at + list[column].length), 0);
  return all;
}

/** In each round every tree takes its lightest edge to another, which at least halves their number. */
function forestOf(edges: Edges, count: number): Edges {
  const { sources, targets, weights } = edges;
  const roots = upTo(count);
  const lightest = { edges: new Uint32Array(count), weights: new Float64Array(count) };
  const taken: number[] = [];
  for (let open = upTo(weights.length); open.length > 0;) {
    lightest.weights.fill(Infinity);
    open = findLightest(edges, open, roots, lightest);
    lightest.edges.forEach((edge, tree) => {
      if (lightest.weights[tree] === Infinity) return;
      const [a, b] = [findRoot(roots, sources[edge]), findRoot(roots, targets[edge])];
      if (a === b) return;
      roots[Math.max(a, b)] = Math.min(a, b);
      taken.push(edge);
    });
    for (let vertex = 0; vertex < count; vertex++) roots[vertex] = roots[roots[vertex]];
  }
  const kept = new Uint32Array(taken);
  return {
    sources: lookUp(kept, sources),
    targets: lookUp(kept, targets),
    weights: new Float64Array(taken).map((edge) => weights[edge]),
  };
}

/** Returns the edges that still join two trees. */
function findLightest(
  edges: Edges,
  open: Uint32Array,
  roots: Uint32Array,
  lightest: { edges: Uint32Array; weights: Float64Array },
): Uint32Array {
  const { sources, targets, weights } = edges;
  const offer = (tree: number, edge: number): void => {
    const least = lightest.weights[tree];
    if (weights[edge] > least || (weights[edge] === least && !winsTie(edges, edge, lightest.edges[tree])))
      return;
    lightest.weights[tree] = weights[edge];
    lightest.edges[tree] = edge;
  };
  let kept = 0;
  for (let i = 0; i < open.length; i++) {
    const edge = open[i];
    const a = roots[sources[edge]];
    const b = roots[targets[edge]];
    if (a === b) continue;
    open[kept++] = edge;
    offer(a, edge);
    offer(b, edge);
  }
  return open.subarray(0, kept);
}

function winsTie({ sources, targets }: Edges, edge: number, other: number): boolean {
  const byEnds =
    Math.min(sources[edge], targets[edge]) - Math.min(sources[other], targets[other]) ||
    Math.max(sources[edge], targets[edge]) - Math.max(sources[other], targets[other]);
  return (byEnds || sources[edge] - sources[other]) < 0;
}

/** By own slot: the forest's edges that start there, in the order of their other ends. */
async function partnersOf(share: NumberedShare, forest: Edges, count: number): Promise<Partners[]> {
  const addresses = await byOrdinal(share, share.addresses, new Uint32Array(count));
  const [slots, targets, weights] = await share.send(
    lookUp(forest.sources, addresses),
    forest.targets,
    forest.weights,
  );
  const ids = await share.fetch(lookUp(targets, addresses), share.ids);
  const partners = Array.from(share.values, (ordinal): Partners => [ordinal, [], []]);
  for (const i of upTo(slots.length).sort((a, b) => targets[a] - targets[b])) {
    const [, ends, values] = partners[slots[i]];
    ends.push(ids[i]);
    values.push(weights[i]);
  }
  return partners;
}
