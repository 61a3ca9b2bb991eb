// Random walks from every vertex, biased as in node2vec. They follow the edges' direction, and end where none leads on.
// Method: a walker is a message that goes to the owner of its vertex. It draws an edge by weight, and keeps it with a
// chance that follows its bias, so no table is needed for each pair of edges. Only if that depends on whether the last
// vertex has an edge there too does it go and ask. Each draw is a hash of the seed, the walk and the attempt.
// Grover and Leskovec, "node2vec", 2016; Yang et al., "KnightKing: a fast distributed graph random walk engine", 2019.
import type { Graph } from '../shared/api/graph';
import type { VertexSet } from '../shared/api/sets';
import type { Table } from '../shared/api/table';
import type { VertexId } from '../shared/ids';
import {
  add,
  budgetOfShare,
  byOrdinal,
  checkOptions,
  COUNT,
  idsOf,
  lookUp,
  numbered,
  type NumberedShare,
  numberThat,
  ordinalsOf,
  type ParameterTable,
  positionIn,
  saltOf,
  SEED,
  sortedEdges,
  strongEdges,
  WEIGHTED,
} from './toolkit';

export interface WalksOptions {
  /** The most vertices in a walk, its start included. Default: 80. */
  length?: number;
  /** Walks from each vertex. Default: 10. */
  count?: number;
  /** The chance of going straight back is divided by this. Default: 1. */
  p?: number;
  /** The chance of going where the last vertex has no edge to is divided by this. Default: 1. */
  q?: number;
  /** Default: 1. */
  seed?: number;
  /** An edge is taken as often as it weighs: a finite number from 0. Default: false. */
  weighted?: boolean;
}

/** A step may take as many attempts as the biases differ. */
const BIAS = numberThat('a number from 0.001 to 1000', (value) => value >= 0.001 && value <= 1000);

export const WALKS_PARAMETERS = {
  length: { kind: COUNT, about: 'the most vertices in a walk', default: 80 },
  count: { kind: COUNT, about: 'walks from each vertex', default: 10 },
  p: { kind: BIAS, about: 'above 1, going straight back is rarer', default: 1 },
  q: { kind: BIAS, about: 'above 1, walks stay close; below 1, they roam', default: 1 },
  seed: SEED,
  weighted: WEIGHTED,
} satisfies ParameterTable<WalksOptions>;

/** A batch's walks are held several times over as they become a table, and so are some earlier batches'. */
const BYTES_PER_STEP = 400;
const NONE = 2 ** 32 - 1;

/** The own vertices' out-edges. Vertices are known by their ordinals. */
interface Roads {
  offsets: Uint32Array;
  neighbors: Uint32Array;
  /** For each edge, the weight of its row up to and with it. */
  upTo: Float64Array;
  addresses: Uint32Array;
}

/** `turn` counts a vertex's walks, and `asked` is the vertex that a walker will go to if the answer suits. */
type Walkers = Record<
  'start' | 'turn' | 'steps' | 'attempts' | 'previous' | 'current' | 'asked',
  Uint32Array
>;

interface Batch {
  /** Where each walker is. */
  slots: Uint32Array;
  walkers: Walkers;
  /** By own slot: `count` walks of `length` ordinals each, with `NONE` after an early end. */
  walks: (Uint32Array | null)[];
  ids: VertexId[][];
}

/** Each vertex's walks, in the order of their first ids. */
export async function walks<V, E>(
  graph: Graph<V, E>,
  options: WalksOptions = {},
): Promise<Table<VertexId[]>> {
  const checked = checkOptions('walks', WALKS_PARAMETERS, options);
  const roads = checked.weighted ? await strongEdges('walks', graph) : graph.mapEdges(() => 1);
  // Turned round, a share has the out-edges of its vertices.
  const turned = numbered(roads).reverse();
  const vertices = await graph.numVertices();
  // As an action's answer, the budget stays the same when a worker is lost.
  const [budgetBytes] = await graph.parallelize([budgetOfShare(graph) * graph.numPartitions]).take(1);
  const starts = Math.ceil(budgetBytes / (BYTES_PER_STEP * checked.length * checked.count));
  let all = graph.parallelize<[number, VertexId[][]]>([]);
  for (let first = 0; first < vertices; first += starts) {
    const rows = walksFrom(turned, vertices, [first, first + starts], checked).toTable();
    const batch = rows.flatMap(([, own]) => (own ? [own] : [])).cache();
    await batch.count();
    all = all.union(batch);
  }
  return all.sortBy(([ordinal]) => ordinal).flatMap(([, own]) => own);
}

/** For the command: a line of words for each walk. White space in an id is written as in a URL, so it stays one word. */
export async function walkLines<V, E>(
  graph: Graph<V, E>,
  options: WalksOptions,
): Promise<Table<{ walk: string }>> {
  const spaced = await graph.vertices.filter((id) => /\s/.test(String(id))).count();
  if (spaced > 0)
    graph.warn(`walks: white space in ${spaced} of the ids is written as %20 or the like, and % as %25`);
  const wordOf = (id: VertexId): VertexId =>
    spaced > 0 ? String(id).replace(/[\s%]/g, encodeURIComponent) : id;
  return (await walks(graph, options)).map((ids) => ({ walk: ids.map(wordOf).join(' ') })).select('walk');
}

function walksFrom(
  graph: Graph<number, number>,
  vertices: number,
  [first, end]: number[],
  options: Required<WalksOptions>,
): VertexSet<[number, VertexId[][]] | null> {
  const { length, count } = options;
  const run = graph.blocks({
    layout: 'byDestination',
    attrs: true,
    prepare: (share) => roadsOf(share, vertices),
    start: (share) =>
      startOf(
        share,
        share.vertices.filter((slot) => share.values[slot] >= first && share.values[slot] < end),
        options,
      ),
    steps: [
      function walk(share, batch, roads) {
        return moveWalkers(share, batch, roads, options);
      },
      async function name(share, batch, { addresses }) {
        const lists = batch.walks.flatMap((own) =>
          own
            ? Array.from({ length: count }, (_, turn) =>
                own.subarray(turn * length, (turn + 1) * length).filter((ordinal) => ordinal !== NONE),
              )
            : [],
        );
        batch.ids = await idsOf(share, addresses, lists);
        return 0;
      },
    ],
    finish(share, { walks, ids }) {
      let next = 0;
      return walks.map(
        (own, slot): [number, VertexId[][]] | null =>
          own && [share.values[slot], ids.slice(next, (next += count))],
      );
    },
  });
  return run.vertices;
}

function startOf(
  share: NumberedShare,
  starts: Uint32Array,
  { length, count }: Required<WalksOptions>,
): Batch {
  const { values } = share;
  const walks: Batch['walks'] = Array(share.ownCount).fill(null);
  for (const slot of starts) {
    const own = (walks[slot] = new Uint32Array(count * length).fill(NONE));
    for (let turn = 0; turn < count; turn++) own[turn * length] = values[slot];
  }
  const slots = new Uint32Array(starts.length * count).map((_, i) => starts[Math.floor(i / count)]);
  const start = slots.map((slot) => values[slot]);
  const all = (value: number): Uint32Array => new Uint32Array(slots.length).fill(value);
  const turn = slots.map((_, i) => i % count);
  const walkers = {
    start,
    turn,
    steps: all(1),
    attempts: all(0),
    previous: all(NONE),
    current: start.slice(),
    asked: all(NONE),
  };
  return { slots, walkers, walks, ids: [] };
}

async function roadsOf(share: NumberedShare, count: number): Promise<Roads> {
  const ordinals = await ordinalsOf(share);
  const { offsets, neighbors, weights } = sortedEdges(share, ordinals, add);
  const upTo = weights!;
  for (let slot = 0; slot < share.ownCount; slot++) {
    // In parts of the heaviest, so that no sum is too large for a number.
    const row = upTo.subarray(offsets[slot], offsets[slot + 1]);
    const heaviest = row.reduce((a, b) => Math.max(a, b), 0);
    row.forEach(
      (weight, i) => (row[i] = (i > 0 ? row[i - 1] : 0) + (weight === heaviest ? 1 : weight / heaviest)),
    );
  }
  const addresses = await byOrdinal(share, share.addresses, new Uint32Array(count));
  return { offsets, neighbors: lookUp(neighbors, ordinals), upTo, addresses };
}

/** Lets each walker take a step, ask, or hear its answer. Returns how many are then here. */
async function moveWalkers(
  share: NumberedShare,
  batch: Batch,
  roads: Roads,
  options: Required<WalksOptions>,
): Promise<number> {
  const { slots, walkers } = batch;
  const [destinations, homes, positions, visited] = [0, 1, 2, 3].map(() => new Uint32Array(slots.length));
  const { start, turn, steps, attempts, previous, current, asked } = walkers;
  const columns = Object.values(walkers);
  let [going, stepped] = [0, 0];
  for (let i = 0; i < slots.length; i++) {
    if (steps[i] === options.length) continue;
    const next = choose(walkers, i, slots[i], roads, options);
    if (next === NONE && attempts[i] === 0) continue;
    if (next !== NONE) {
      homes[stepped] = roads.addresses[start[i]];
      positions[stepped] = turn[i] * options.length + steps[i]++;
      previous[i] = current[i];
      current[i] = visited[stepped++] = next;
      attempts[i] = 0;
    }
    destinations[going] = roads.addresses[asked[i] === NONE ? current[i] : previous[i]];
    if (going < i) for (const column of columns) column[going] = column[i];
    going++;
  }
  const told = await share.send(homes.subarray(0, stepped), positions, visited);
  told[0].forEach((home, i) => (batch.walks[home]![told[1][i]] = told[2][i]));
  const [places, ...arrived] = await share.send(destinations.subarray(0, going), ...columns);
  batch.slots = places.slice();
  (Object.keys(walkers) as (keyof Walkers)[]).forEach((field, i) => (walkers[field] = arrived[i].slice()));
  return places.length;
}

/**
 * The vertex that walker `i` goes to. It is `NONE` at a dead end, and also when the walker must ask or has been
 * refused, in which case it has made an attempt. `slot` is its vertex's, or its last vertex's if it has come to ask.
 */
function choose(
  walkers: Walkers,
  i: number,
  slot: number,
  { offsets, neighbors, upTo }: Roads,
  { p, q, seed }: Required<WalksOptions>,
): number {
  const previous = walkers.previous[i];
  const asked = walkers.asked[i];
  const first = offsets[slot];
  const end = offsets[slot + 1];
  if (first === end) return NONE;
  if (asked === NONE) walkers.attempts[i]++;
  const salt = saltOf(
    saltOf(saltOf(saltOf(seed, walkers.start[i]), walkers.turn[i]), walkers.steps[i]),
    walkers.attempts[i],
  );
  const highest = previous === NONE ? 1 : Math.max(1, 1 / q);
  const height = highest * fractionOf(salt, 0);
  if (asked !== NONE) {
    walkers.asked[i] = NONE;
    return height < (positionIn(neighbors, asked, first, end) >= 0 ? 1 : 1 / q) ? asked : NONE;
  }

  // The way back is drawn with its exact chance, and the other edges as if each had the highest bias.
  const back = positionIn(neighbors, previous, first, end);
  const before = back > first ? upTo[back - 1] : 0;
  const backWeight = back < 0 ? 0 : upTo[back] - before;
  const others = upTo[end - 1] - backWeight;
  const point = fractionOf(salt, 2) * (others + backWeight / p / highest);
  if (point >= others && back >= 0) return previous;
  const next = neighbors[firstAbove(upTo, point < before ? point : point + backWeight, first, end - 1)];
  if (previous === NONE || height < Math.min(1, 1 / q)) return next;
  walkers.asked[i] = next;
  return NONE;
}

/** From 0 and below 1, out of the salt's draws `which` and `which + 1`. */
function fractionOf(salt: number, which: number): number {
  return (saltOf(salt, which) + (saltOf(salt, which + 1) >>> 11) / 2 ** 21) / 2 ** 32;
}

/** The first position below `end` whose number is above the given one, or else `end`. */
function firstAbove(rising: Float64Array, number: number, first: number, end: number): number {
  while (first < end) {
    const middle = (first + end) >>> 1;
    if (rising[middle] > number) end = middle;
    else first = middle + 1;
  }
  return first;
}
