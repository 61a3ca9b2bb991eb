// Communities of high modularity: each vertex gets the smallest id in its community. Direction is ignored.
// Method: nodes move to their neighbors' communities while that gains. Each community then becomes one node of a
// smaller graph, and the moving starts again (Louvain). Leiden first splits each community into connected parts and
// makes nodes of those, and then repeats the whole climb from the communities that it has found.
// Blondel et al., "Fast unfolding of communities in large networks", 2008; Traag, Waltman and van Eck, "From Louvain
// to Leiden", 2019; Hamann et al., "Distributed graph clustering using modularity and map equation", 2018.
import type { GraphShare } from '../../shared/api/blocks';
import type { ComputedGraph, Graph } from '../../shared/api/graph';
import type { VertexSet } from '../../shared/api/sets';
import type { VertexId } from '../../shared/ids';
import {
  add,
  checkOptions,
  groupSizes,
  holdsBothDirections,
  lookUp,
  NOT_NEGATIVE,
  numbered,
  type ParameterTable,
  type Ranking,
  saltOf,
  SEED,
  SIZES,
  type SizesOption,
  strongEdges,
  total,
  upTo,
  WEIGHTED,
} from '../toolkit';
import { coarser, type Level, lowestLevel, renumbered } from './level';
import { moveNodes, refine, type Setting } from './moves';

export interface CommunityOptions {
  /** Higher values give more and smaller communities. Default: 1. */
  resolution?: number;
  /** Default: 1. */
  seed?: number;
  /** An edge counts as much as it weighs: a finite number from 0. Default: false. */
  weighted?: boolean;
}

/** Its `summary()` has the modularity, as `aggregated.modularity`. */
export type Communities<E> = ComputedGraph<VertexId, E, Figures>;

export const COMMUNITY_PARAMETERS = {
  resolution: { kind: NOT_NEGATIVE, about: 'higher gives more and smaller communities', default: 1 },
  seed: SEED,
  weighted: WEIGHTED,
  sizes: SIZES,
} satisfies ParameterTable<CommunityOptions & SizesOption>;

/** In modularity: what a sweep, and a climb, must gain to be followed by another. On a large level they cost more. */
const WORTH_A_SWEEP = { whole: 1e-7, spread: 5e-4 };
const WORTH_A_CLIMB = { whole: 1e-5, spread: 5e-3 };
const MOST_SWEEPS = 100;
const MOST_CLIMBS = 20;

interface Figures {
  modularity: number;
  communities: number;
}

interface Plan {
  refines: boolean;
  resolution: number;
  seed: number;
}

interface Climb {
  /** Absent on the lowest level, which is the graph itself. */
  level?: Level;
  /** By rank: the vertex's node on this level. */
  nodes: Uint32Array;
  /** By node. */
  communities: Uint32Array;
  active: Uint8Array;
  /** On this level, and of the whole run. */
  sweeps: number;
  climbs: number;
  /** After the last climb. */
  modularity: number;
}

type Share = GraphShare<number, unknown, Figures>;

/** Communities by the Leiden method. Each is connected. */
export function leiden<V, E>(
  graph: Graph<V, E>,
  options: CommunityOptions & { sizes: true },
): Promise<VertexSet<number>>;
export function leiden<V, E>(
  graph: Graph<V, E>,
  options?: CommunityOptions & { sizes?: false },
): Promise<Communities<E>>;
export function leiden<V, E>(
  graph: Graph<V, E>,
  options: CommunityOptions & SizesOption,
): Promise<Communities<E> | VertexSet<number>>;
export function leiden<V, E>(graph: Graph<V, E>, options?: CommunityOptions): Promise<unknown> {
  return communities('leiden', graph, options);
}

/** Communities by the Louvain method, which is faster and finds slightly worse ones. */
export function louvain<V, E>(
  graph: Graph<V, E>,
  options: CommunityOptions & { sizes: true },
): Promise<VertexSet<number>>;
export function louvain<V, E>(
  graph: Graph<V, E>,
  options?: CommunityOptions & { sizes?: false },
): Promise<Communities<E>>;
export function louvain<V, E>(
  graph: Graph<V, E>,
  options: CommunityOptions & SizesOption,
): Promise<Communities<E> | VertexSet<number>>;
export function louvain<V, E>(graph: Graph<V, E>, options?: CommunityOptions): Promise<unknown> {
  return communities('louvain', graph, options);
}

async function communities<V, E>(
  name: string,
  graph: Graph<V, E>,
  options: CommunityOptions & SizesOption = {},
) {
  const { resolution, seed, weighted, sizes } = checkOptions(name, COMMUNITY_PARAMETERS, options);
  const strong: Graph<V, unknown> = weighted ? await strongEdges(name, graph) : graph;
  const isSymmetric = await holdsBothDirections(strong);
  const count = await graph.numVertices();
  const plan = { refines: name === 'leiden', resolution, seed };
  const run = numbered(strong).blocks<Climb, number, Level & Ranking, Figures>({
    layout: isSymmetric ? 'byDestination' : 'undirected',
    attrs: weighted,
    aggregators: { modularity: { initial: 0, merge: add }, communities: { initial: 0, merge: add } },
    prepare: (share) => lowestLevel(share, count, weighted, graph.undirected),
    start: () => ({ ...atTheBottom(upTo(count)), climbs: 0, modularity: -Infinity }),
    steps: [
      function move(share, climb, lowest) {
        return advance(share, climb, lowest, plan);
      },
    ],
    finish: (share, climb, ranking) => smallestMembers(share, climb.communities, ranking),
  });
  const summary = await run.summary();
  const { modularity, communities: found } = summary.aggregated;
  graph.note(
    `${name}: modularity ${modularity.toFixed(6)}, with ${found} ${found === 1 ? 'community' : 'communities'}`,
  );
  const labelled = graph.outerJoinVertices(graph.vertices.idsAt(run.vertices), (_id, _attr, label) => label!);
  return sizes ? groupSizes(labelled) : Object.assign(labelled, { summary: () => run.summary() });
}

function atTheBottom(communities: Uint32Array): Omit<Climb, 'climbs' | 'modularity'> {
  const { length } = communities;
  return {
    level: undefined,
    nodes: upTo(length),
    communities,
    active: new Uint8Array(length).fill(1),
    sweeps: 0,
  };
}

/** One sweep, and after a level's last the way to the next. Returns how many nodes are left to work on. */
async function advance(
  share: Share,
  climb: Climb,
  lowest: Level,
  { refines, resolution, seed }: Plan,
): Promise<number> {
  const level = climb.level ?? lowest;
  const strength = lowest.strengths.reduce(add, 0);
  const setting: Setting = {
    share,
    level,
    penalty: resolution / strength,
    salt: saltOf(seed, share.superstep),
  };
  const left = share.partition === 0 ? climb.communities.length : 0;
  const gain = (2 * (await moveNodes(setting, climb.communities, climb.active))) / strength;
  if (gain > WORTH_A_SWEEP[level.isWhole ? 'whole' : 'spread'] && ++climb.sweeps < MOST_SWEEPS) return left;

  const { groups, count } = renumbered(
    refines ? await refine(setting, climb.communities) : climb.communities,
  );
  if (count < groups.length) {
    const above = new Uint32Array(count);
    groups.forEach((group, node) => (above[group] = climb.communities[node]));
    climb.communities = renumbered(above).groups;
    climb.nodes = lookUp(climb.nodes, groups);
    climb.level = await coarser(share, level, groups, count);
    [climb.active, climb.sweeps] = [new Uint8Array(count).fill(1), 0];
    return left;
  }

  // No two nodes gain by merging, so each node is a community.
  const modularity = strength === 0 ? 0 : await modularityOfNodes(share, level, resolution, strength);
  const isRising = modularity - climb.modularity > WORTH_A_CLIMB[lowest.isWhole ? 'whole' : 'spread'];
  Object.assign(climb, atTheBottom(climb.nodes), { modularity });
  if (refines && isRising && ++climb.climbs < MOST_CLIMBS) return left;
  if (share.partition === 0) {
    share.aggregate('modularity', modularity);
    share.aggregate('communities', count);
  }
  return 0;
}

async function modularityOfNodes(
  share: Share,
  level: Level,
  resolution: number,
  strength: number,
): Promise<number> {
  const { nodes, offsets, neighbors, weights } = level.rows;
  let inside = 0;
  nodes.forEach((node, row) => {
    for (let edge = offsets[row]; edge < offsets[row + 1]; edge++)
      if (neighbors[edge] === node) inside += weights?.[edge] ?? 1;
  });
  const expected = level.strengths.reduce((sum, own) => sum + (own / strength) ** 2, 0);
  return (level.isWhole ? inside : await total(share, inside)) / strength - resolution * expected;
}

/** By own slot: the first ordinal in the vertex's community. */
function smallestMembers(share: Share, communities: Uint32Array, { ranks, ordinals }: Ranking): Uint32Array {
  const first = new Uint32Array(communities.length).fill(communities.length);
  communities.forEach((community, rank) => (first[community] = Math.min(first[community], ordinals[rank])));
  return ranks.slice(0, share.ownCount).map((rank) => first[communities[rank]]);
}
