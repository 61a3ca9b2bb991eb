// Adds up, for each vertex, what the searches from many sources find.
// Method: if the graph fits in a share's memory, each share gets all of it and searches from sources of its own. If
// not, the shares make each search together, several at once, and in each round settle what can come no nearer.
// Either way the sums are made in the order of the sources, so their bits do not depend on the partitions,
// unless two vertices have more than 2^53 shortest paths.
import type { Graph } from '../../shared/api/graph';
import {
  allRows,
  budgetOfShare,
  byOrdinal,
  lookUp,
  numbered,
  type NumberedShare,
  rankingOf,
  saltOf,
  sortedEdges,
  total,
  upTo,
} from '../toolkit';
import { Search } from './search';

/** A batch of sources takes about this many visits to vertices and edges. */
const BATCH_VISITS = 2 ** 25;
/** So that a small graph keeps several partitions busy too. */
const LEAST_BATCHES = 8;
const MOST_AT_ONCE = 64;
const BYTES_PER_SLOT = 44;
/** Rough estimates for one core. They serve only the warning. */
const NANOSECONDS_PER_VISIT = { unweighted: 6, weighted: 25 };
const LONG_MINUTES = 20;

export interface Survey {
  name: string;
  weighted: boolean;
  /** How many sources to draw. Default: all vertices. */
  samples?: number;
  seed: number;
  /** What to say of a run that would be long. */
  advice: string;
  needsDependencies: boolean;
  /** How many numbers each vertex adds up. */
  width: number;
  /** Those of a slot start at `sums[width * slot]`. */
  add(search: Search, sums: Float64Array): void;
  /** `sources` is the number of searches. */
  result(sums: Float64Array, vertices: number, sources: number): number;
}

interface Prepared {
  searches: Search[];
  /** By ordinal: the vertex's slot in the searches, or −1 if another share searches on from it. */
  slots: Int32Array;
  /** Given if the searches have the whole graph: the address of each of their slots. */
  addresses?: Uint32Array;
  lightest: number;
}

export async function sumOverSources<V, E>(graph: Graph<V, E>, survey: Survey): Promise<Graph<number, E>> {
  const { width, weighted } = survey;
  const [vertices, edges] = [await graph.numVertices(), await graph.numEdges()];
  const sources = drawn(vertices, survey);
  const visits = sources.length * (vertices + edges) * (survey.needsDependencies ? 2 : 1);
  const minutes =
    (visits * NANOSECONDS_PER_VISIT[weighted ? 'weighted' : 'unweighted']) / graph.numPartitions / 6e10;
  if (minutes > LONG_MINUTES)
    graph.warn(
      `${survey.name} searches from ${sources.length} vertices, which may take ${inWords(minutes)}; ${survey.advice}`,
    );

  const batch = Math.ceil(Math.min(BATCH_VISITS / (vertices + edges + 1), sources.length / LEAST_BATCHES));
  const batchAt = (first: number): Uint32Array => sources.subarray(first, first + batch);
  // Turned round, a share has the out-edges of its vertices.
  const run = numbered(graph)
    .reverse()
    .blocks({
      layout: 'byDestination',
      attrs: weighted,
      prepare: (share) => prepare(share, vertices, weighted, budgetOfShare(graph)),
      start: (share) => ({ done: 0, sums: new Float64Array(width * share.ownCount) }),
      steps: [
        async function search(share, state, prepared) {
          const first = state.done + (prepared.addresses ? share.partition * batch : 0);
          const method = prepared.addresses ? searchAlone : searchTogether;
          for (const sums of await method(share, prepared, batchAt(first), survey))
            for (let i = 0; i < sums.length; i++) state.sums[i] += sums[i];
          state.done = Math.min(
            sources.length,
            state.done + batch * (prepared.addresses ? share.partitions : 1),
          );
          return share.partition === 0 ? sources.length - state.done : 0;
        },
      ],
      finish: ({ ownCount }, { sums }) =>
        new Float64Array(ownCount).map((_, slot) =>
          survey.result(sums.subarray(width * slot), vertices, sources.length),
        ),
    });
  return run.reverse();
}

function inWords(minutes: number): string {
  if (minutes < 90) return `about ${10 * Math.round(minutes / 10)} minutes`;
  return minutes < 48 * 60
    ? `about ${Math.round(minutes / 60)} hours`
    : `about ${Math.round(minutes / 1440)} days`;
}

/** The first ordinals of a seeded shuffle. */
function drawn(vertices: number, { samples = vertices, seed }: Survey): Uint32Array {
  const all = upTo(vertices);
  if (samples >= vertices) return all;
  for (let i = 0; i < samples; i++) {
    const other = i + Math.floor((saltOf(seed, i) / 2 ** 32) * (vertices - i));
    [all[i], all[other]] = [all[other], all[i]];
  }
  return all.slice(0, samples);
}

async function prepare(
  share: NumberedShare,
  count: number,
  weighted: boolean,
  budgetBytes: number,
): Promise<Prepared> {
  const { ownCount, slotCount } = share;
  const { ranks, ordinals } = await rankingOf(share, count);
  const own = sortedEdges(share, ranks, weighted ? Math.min : undefined);
  const lightest = Math.min(
    ...(await share.swap(() => own.weights?.reduce((a, b) => Math.min(a, b), Infinity) ?? 1)),
  );
  const slots = new Int32Array(count).fill(-1);
  // The edges are held twice while they arrive, and a search lists some of them.
  const wholeBytes =
    (await total(share, own.neighbors.length)) * (weighted ? 28 : 12) + 2 * BYTES_PER_SLOT * count;
  if (wholeBytes <= budgetBytes / 2) {
    const rows = { ...own, nodes: ranks.slice(0, ownCount), neighbors: lookUp(own.neighbors, ranks) };
    const network = { ...(await allRows(share, rows, count)), ownCount: count, slotCount: count };
    const addresses = lookUp(ordinals, await byOrdinal(share, share.addresses, new Uint32Array(count)));
    ordinals.forEach((ordinal, rank) => (slots[ordinal] = rank));
    return { searches: [new Search(network)], slots, addresses, lightest };
  }
  const network = { ...own, ownCount, slotCount };
  const bytesEach = Math.max(
    ...(await share.swap(() => BYTES_PER_SLOT * slotCount + 4 * own.neighbors.length)),
  );
  const length = Math.max(1, Math.min(MOST_AT_ONCE, Math.floor(budgetBytes / 4 / bytesEach)));
  for (const slot of share.vertices) slots[share.values[slot]] = slot;
  return { searches: Array.from({ length }, () => new Search(network)), slots, lightest };
}

// These two return the sums of each batch, in order, by own slot.

async function searchAlone(
  share: NumberedShare,
  prepared: Prepared,
  sources: Uint32Array,
  survey: Survey,
): Promise<Float64Array[]> {
  const {
    searches: [search],
    addresses,
  } = prepared;
  const { width } = survey;
  const sums = new Float64Array(width * addresses!.length);
  for (const source of sources) {
    search.start(prepared.slots[source]);
    search.settle(Infinity, Infinity);
    if (survey.needsDependencies) search.goBack(0, search.settled);
    survey.add(search, sums);
  }
  const columns = Array.from({ length: width }, (_, column) =>
    new Float64Array(addresses!.length).map((_, i) => sums[width * i + column]),
  );
  const [slots, ...arrived] = await share.send(addresses!, ...columns);
  // Each share has sent one message for each own vertex, and they arrive in partition order.
  const each = share.vertices.length;
  return Array.from({ length: share.partitions }, (_, from) => {
    const own = new Float64Array(width * share.ownCount);
    for (let i = from * each; i < (from + 1) * each; i++)
      for (let column = 0; column < width; column++) own[width * slots[i] + column] = arrived[column][i];
    return own;
  });
}

async function searchTogether(
  share: NumberedShare,
  prepared: Prepared,
  sources: Uint32Array,
  survey: Survey,
): Promise<Float64Array[]> {
  const sums = new Float64Array(survey.width * share.ownCount);
  for (let first = 0; first < sources.length; first += prepared.searches.length) {
    const searches = prepared.searches.slice(0, sources.length - first);
    searches.forEach((search, i) => search.start(prepared.slots[sources[first + i]]));
    const rounds = await goOut(share, searches, prepared.lightest);
    if (survey.needsDependencies) await goBack(share, searches, rounds);
    for (const search of searches) survey.add(search, sums);
  }
  return [sums];
}

/** Returns how many slots each search had settled before each round, and after the last. */
async function goOut(share: NumberedShare, searches: Search[], lightest: number): Promise<number[][]> {
  for (const rounds: number[][] = []; ;) {
    rounds.push(searches.map(({ settled }) => settled));
    const all = await share.swap(() => searches.map(({ nearest }) => nearest));
    const nearest = searches.map((_, i) => Math.min(...all.map((own) => own[i])));
    if (nearest.every((distance) => distance === Infinity)) return rounds;
    searches.forEach((search, i) => search.settle(nearest[i], nearest[i] + lightest));
    const [mirrors, ...news] = newsOf(searches, ({ reached }) => reached);
    for (const { cells, reached } of searches)
      for (const mirror of reached.splice(0)) cells[2 * mirror + 1] = 0;
    const [slots, lanes, distances, paths, scales] = await share.send(
      lookUp(mirrors, share.addresses),
      ...news,
    );
    slots.forEach((slot, i) => searches[lanes[i]].offer(slot, distances[i], paths[i], scales[i]));
  }
}

async function goBack(share: NumberedShare, searches: Search[], rounds: number[][]): Promise<void> {
  for (let round = rounds.length - 2; round >= 0; round--) {
    const [firsts, ends] = [rounds[round], rounds[round + 1]];
    searches.forEach((search, i) => search.goBack(firsts[i], ends[i]));
    const news = newsOf(searches, ({ order }, i) => order.subarray(firsts[i], ends[i]));
    const [mirrors, lanes, distances, credits, scales] = await share.sendToMirrors(...news);
    mirrors.forEach((mirror, i) => searches[lanes[i]].set(mirror, distances[i], credits[i], scales[i]));
  }
}

/** Some slots of each search, as columns: the slot, the search, and all that it knows of the slot. */
function newsOf(searches: Search[], slotsOf: (search: Search, lane: number) => ArrayLike<number>) {
  const lists = searches.map(slotsOf);
  const length = lists.reduce((sum, list) => sum + list.length, 0);
  const [slots, lanes, scales] = [0, 1, 2].map(() => new Uint32Array(length));
  const [distances, counts] = [0, 1].map(() => new Float64Array(length));
  let at = 0;
  searches.forEach((search, lane) => {
    for (let i = 0; i < lists[lane].length; i++, at++) {
      const slot = (slots[at] = lists[lane][i]);
      lanes[at] = lane;
      distances[at] = search.cells[2 * slot];
      counts[at] = search.cells[2 * slot + 1];
      scales[at] = search.scales[slot];
    }
  });
  return [slots, lanes, distances, counts, scales] as const;
}
