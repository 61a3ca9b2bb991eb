// Similar vertices: for each vertex, its best matches among those that share a neighbor with it. Direction, loops and
// parallel edges are ignored.
// Method: a vertex walks its neighbors' lists and counts how often it meets each other vertex. Every share needs those
// lists, so they come in stripes that fit its memory, each with only some of the possible matches. A hub's list is not
// walked: its members that were met elsewhere are looked up, and of the rest the best stand at its front.
// Liben-Nowell and Kleinberg, "The link prediction problem for social networks", 2003.
import type { Graph } from '../shared/api/graph';
import type { Table } from '../shared/api/table';
import type { VertexId } from '../shared/ids';
import {
  budgetOfShare,
  byOrdinal,
  checkOptions,
  concat,
  COUNT,
  FLAG,
  groupBy,
  idsOf,
  lookUp,
  numbered,
  type NumberedShare,
  oneOf,
  pairsOf,
  type ParameterTable,
  type Partners,
  positionIn,
  rankingOf,
  total,
  upTo,
  type VertexPair,
} from './toolkit';

export interface SimilarOptions {
  /**
   * `common` counts the shared neighbors, and `jaccard` divides that by all neighbors of either. `adamic-adar` counts
   * each as 1 / ln(its degree). Default: `'jaccard'`.
   */
  metric?: 'jaccard' | 'common' | 'adamic-adar';
  /** The most matches for each vertex. Default: 10. */
  top?: number;
  /** Leaves out those that are its neighbors already. Default: false. */
  unlinked?: boolean;
}

export const SIMILAR_PARAMETERS = {
  metric: {
    kind: oneOf('jaccard', 'common', 'adamic-adar'),
    about: 'how to score a pair',
    default: 'jaccard',
  },
  top: { kind: COUNT, about: 'the most matches for each vertex', default: 10 },
  unlinked: { kind: FLAG, about: 'leave out those that are neighbors already', default: false },
} satisfies ParameterTable<SimilarOptions>;

const BYTES_PER_END = 32;
const STEPS_PER_SUPERSTEP = 2 ** 27;
/** Looking a vertex up in a list costs about as much as this many steps along it. */
const LOOKUP_STEPS = 8;

/** Here a vertex is known by its rank: its place in the order of falling degree. */
interface Neighborhoods {
  /** By rank. */
  ordinals: Uint32Array;
  degrees: Uint32Array;
  /** By own slot: its rank, and its neighbors, rising. */
  ranks: Uint32Array;
  offsets: Uint32Array;
  neighbors: Uint32Array;
  stripe?: Stripe;
}

/** Some of the possible matches, in the order in which those with one and the same shared neighbor would be picked. */
interface Stripe {
  number: number;
  /** By member. */
  ordinals: Uint32Array;
  degrees: Uint32Array;
  sums: Float64Array;
  met: Uint32Array;
  /** By rank: its place among the members, or −1, and the members that are its neighbors, rising. */
  memberOf: Int32Array;
  offsets: Uint32Array;
  members: Uint32Array;
}

type Match = [score: number, ordinal: number];

/** Rows of each vertex and a match, the best first, with ties to the smaller id. */
export async function similar<V, E>(
  graph: Graph<V, E>,
  options: SimilarOptions = {},
): Promise<Table<VertexPair>> {
  const checked = checkOptions('similar', SIMILAR_PARAMETERS, options);
  const count = await graph.numVertices();
  const run = numbered(graph).blocks({
    layout: 'simple',
    prepare: (share) => neighborhoodsOf(share, count),
    start: async (share, { neighbors }) => ({
      stripes: Math.ceil((BYTES_PER_END * (await total(share, neighbors.length)) + 1) / budgetOfShare(graph)),
      ...{ stripe: 0, next: 0, ids: [] as VertexId[][] },
      matches: Array.from({ length: share.ownCount }, () => [] as number[]),
    }),
    steps: [
      async function match(share, state, all) {
        if (all.stripe?.number !== state.stripe)
          all.stripe = await stripeOf(share, all, state.stripe, state.stripes, checked);
        for (let steps = 0; state.next < share.ownCount && steps < STEPS_PER_SUPERSTEP; state.next++)
          steps += findMatches(state.next, all, state.matches, checked);
        if ((await total(share, share.ownCount - state.next)) === 0)
          [state.stripe, state.next] = [state.stripe + 1, 0];
        return (state.stripes - state.stripe) * share.ownCount - state.next;
      },
      async function name(share, state) {
        const lists = state.matches.map((flat) => Uint32Array.from(flat.filter((_, i) => i % 2 === 1)));
        state.ids = await idsOf(
          share,
          await byOrdinal(share, share.addresses, new Uint32Array(count)),
          lists,
        );
        return 0;
      },
    ],
    finish: (share, { ids, matches }) =>
      ids.map((list, slot): Partners => [
        share.values[slot],
        list,
        matches[slot].filter((_, i) => i % 2 === 0),
      ]),
  });
  return pairsOf(run);
}

async function neighborhoodsOf(share: NumberedShare, count: number): Promise<Neighborhoods> {
  const { offsets, neighbors: slots } = share.inEdges();
  const own = upTo(share.ownCount).map((slot) => offsets[slot + 1] - offsets[slot]);
  const degrees = await byOrdinal(share, own, new Uint32Array(count));
  const { ranks, ordinals } = await rankingOf(share, count, own);
  const neighbors = lookUp(slots, ranks);
  for (let slot = 0; slot < share.ownCount; slot++)
    neighbors.subarray(offsets[slot], offsets[slot + 1]).sort();
  return { ordinals, degrees: lookUp(ordinals, degrees), ranks, offsets, neighbors };
}

async function stripeOf(
  share: NumberedShare,
  all: Neighborhoods,
  number: number,
  stripes: number,
  { metric }: SimilarOptions,
): Promise<Stripe> {
  const count = all.ordinals.length;
  const ranks = upTo(count).filter((rank) => rank % stripes === number);
  const { degrees, ordinals } = all;
  ranks.sort((a, b) => (metric === 'jaccard' && degrees[a] - degrees[b]) || ordinals[a] - ordinals[b]);
  const memberOf = new Int32Array(count).fill(-1);
  ranks.forEach((rank, member) => (memberOf[rank] = member));

  const slots = share.vertices.filter((slot) => memberOf[all.ranks[slot]] >= 0);
  const length = slots.reduce((sum, slot) => sum + all.offsets[slot + 1] - all.offsets[slot], 0);
  const own = [new Uint32Array(length), new Uint32Array(length)];
  slots.reduce((at, slot) => {
    const list = all.neighbors.subarray(all.offsets[slot], all.offsets[slot + 1]);
    own[0].fill(memberOf[all.ranks[slot]], at, at + list.length);
    own[1].set(list, at);
    return at + list.length;
  }, 0);
  const arrived = await share.swap(() => own);
  const [members, neighbors] = [0, 1].map((column) => concat(...arrived.map((columns) => columns[column])));
  const [, ...byMember] = groupBy(ranks.length, members, neighbors, members);
  const [offsets, sorted] = groupBy(count, ...byMember);
  return {
    ...{ number, ordinals: lookUp(ranks, ordinals), degrees: lookUp(ranks, degrees) },
    ...{
      sums: new Float64Array(ranks.length),
      met: new Uint32Array(ranks.length),
      memberOf,
      offsets,
      members: sorted,
    },
  };
}

/** Merges the slot's best matches in the stripe into those that it has. Returns how many steps that took. */
function findMatches(
  slot: number,
  all: Neighborhoods,
  matches: number[][],
  { metric, top, unlinked }: Required<SimilarOptions>,
): number {
  const neighbors = all.neighbors.subarray(all.offsets[slot], all.offsets[slot + 1]);
  if (neighbors.length === 0) return 1;
  const stripe = all.stripe!;
  const { sums, met, memberOf, offsets, members } = stripe;
  const weightOf = (rank: number): number => (metric === 'adamic-adar' ? 1 / Math.log(all.degrees[rank]) : 1);
  const listOf = (rank: number): Uint32Array => members.subarray(offsets[rank], offsets[rank + 1]);
  const barred = [all.ranks[slot], ...(unlinked ? neighbors : [])]
    .map((rank) => memberOf[rank])
    .filter((member) => member >= 0);

  // The hub comes last, and equal degrees in a row, so two sums of the same terms have the same bits.
  const others = neighbors.slice(1).reverse();
  const steps = others.reduce((sum, rank) => sum + offsets[rank + 1] - offsets[rank], 0);
  const [last, weight] = [listOf(neighbors[0]), weightOf(neighbors[0])];
  let count = 0;
  if (steps > sums.length) {
    for (const rank of others) addTo(sums, listOf(rank), weightOf(rank));
    for (let member = 0; member < sums.length; member++) if (sums[member] !== 0) met[count++] = member;
  } else {
    for (const rank of others) count = meet(listOf(rank), weightOf(rank), sums, met, count);
  }
  const front = last.length > LOOKUP_STEPS * count ? last.subarray(0, top + count + barred.length) : last;
  const rest = last.subarray(front.length);
  if (rest.length > 0)
    for (let i = 0; i < count; i++) if (positionIn(rest, met[i]) >= 0) sums[met[i]] += weight;
  count = meet(front, weight, sums, met, count);
  for (const member of barred) sums[member] = 0;
  matches[slot] = best(
    stripe,
    count,
    matches[slot],
    top,
    metric === 'jaccard' ? neighbors.length : undefined,
  );
  return steps + front.length + count + 100;
}

function addTo(sums: Float64Array, list: Uint32Array, weight: number): void {
  for (let i = 0; i < list.length; i++) sums[list[i]] += weight;
}

/** The same, and lists the new ones in `met`. Returns how many that has now. */
function meet(
  list: Uint32Array,
  weight: number,
  sums: Float64Array,
  met: Uint32Array,
  count: number,
): number {
  for (let i = 0; i < list.length; i++) {
    const member = list[i];
    if (sums[member] === 0) met[count++] = member;
    sums[member] += weight;
  }
  return count;
}

/** Both lists have a score and an ordinal for each match. It clears the sums. With `degree`, scores are Jaccard's. */
function best(
  { sums, met, degrees, ordinals }: Stripe,
  count: number,
  known: number[],
  top: number,
  degree?: number,
): number[] {
  let kept = Array.from({ length: known.length / 2 }, (_, i): Match => [known[2 * i], known[2 * i + 1]]);
  const prune = (): Match[] => (kept = kept.sort((a, b) => b[0] - a[0] || a[1] - b[1]).slice(0, top));
  let worst: Match = kept[top - 1] ?? [0, -1];
  for (let i = 0; i < count; i++) {
    const member = met[i];
    const sum = sums[member];
    sums[member] = 0;
    const score = degree === undefined ? sum : sum / (degree + degrees[member] - sum);
    if (score < worst[0] || (score === worst[0] && ordinals[member] > worst[1])) continue;
    if (kept.push([score, ordinals[member]]) > 2 * top) worst = prune()[top - 1];
  }
  return prune().flat();
}
