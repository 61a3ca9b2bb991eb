/*
 * Finds a pattern's matches by binding one vertex at a time: a worst-case optimal join. Each partition starts from its
 * own vertices. Partial matches go from level to level in batches of a fixed size, depth first, so memory does not
 * follow their number, and their order does not follow memory.
 */
import { JobError } from '../../../shared/errors';
import { idAt } from '../../../shared/values/column';
import type { Pattern } from '../../../shared/pattern';
import { sum } from '../../exchange/exchange';
import type { Edges } from '../../storage/edges';
import { countBits, listBits } from '../../storage/index-set';
import { readerOf } from '../../storage/values';
import { membersOf, type Vertices } from '../../storage/vertices';
import type { IndexedPartition } from '../partition/indexed';
import { Extension, type Candidates, type Reading } from './extension';
import { Library, type Search, type Want } from './library';
import { listsOfOne, ownLists } from './lists';
import { MatchMaker } from './match-maker';
import { plansFor, type Link, type Plan } from './plan';

const BATCH_ROWS = 4096;

export interface Query {
  pattern: Pattern;
  distinct: boolean;
  vertices: Vertices;
  /** For each of the pattern's vertices, those that may match it. `vertices` itself, unless a filter has pruned them. */
  allowed: Vertices[];
  /** For each term, the edges that may match it. */
  edges: Edges[];
}

/** Partial matches. A row has the vertex number of each level, and stands for as many matches as its weight. */
interface Batch {
  bound: Uint32Array;
  weights: Float64Array;
  count: number;
}

/** Hands over this partition's matches. Without `take` it makes none, and only returns their number. */
export async function search(
  partition: IndexedPartition,
  query: Query,
  bytes: number,
  take?: (match: unknown) => void,
): Promise<number> {
  const { pattern, allowed, vertices } = query;
  const bitmaps = new Map<Vertices, Int32Array>();
  for (const set of new Set([vertices, ...allowed])) bitmaps.set(set, await bitmapOf(partition, set));
  const sizes = allowed.map((set) => bitmaps.get(set)!.reduce((count, word) => count + countBits(word), 0));
  const plans = plansFor(pattern, sizes, query.distinct);

  const library = new Library(partition, bytes);
  const isSpelledOut = (term: number): boolean => !!take && pattern.terms[term].name !== undefined;
  const keyOf = ({ term, side }: Link): string =>
    `${query.edges.indexOf(query.edges[term])} ${side} ${isSpelledOut(term)}`;
  const links = plans.flatMap(({ levels }) =>
    levels.flatMap((level) => [...level.required, ...level.forbidden, ...level.empty]),
  );
  const kinds = new Map(links.map((link) => [keyOf(link), link]));
  const sources = new Map<string, number>();
  for (const [key, { term, side }] of kinds) {
    const lists = await ownLists(partition, query.edges[term], side, isSpelledOut(term));
    sources.set(key, await library.add(lists, kinds.size + 1));
  }
  const named = take && (await library.add(listsOfOne(matchedVertices(partition, vertices)), kinds.size + 1));

  const reading = (link: Link): Reading => ({
    from: link.from,
    cache: library.cacheOf(sources.get(keyOf(link))!),
  });
  const candidatesOf = (vertex: number | undefined, isFirst: boolean): Candidates => {
    const set = vertex === undefined ? vertices : allowed[vertex];
    const bits = bitmaps.get(set)!;
    const { stride } = partition.index;
    const [first, end] = isFirst
      ? [partition.number * stride, (partition.number + 1) * stride]
      : [0, 32 * bits.length];
    let all: Uint32Array | undefined;
    return { bits: set === vertices ? undefined : bits, all: () => (all ??= numbersIn(bits, first, end)) };
  };

  let total = 0;
  function* everyPlan(): Search {
    for (const plan of plans) {
      library.forgetCaches();
      const extensions = plan.levels.map(
        (level, i) =>
          new Extension(
            level,
            level.required.map((link) => ({ ...reading(link), multiplies: !isSpelledOut(link.term) })),
            level.forbidden.map(reading),
            level.empty.map(reading),
            candidatesOf(level.vertex, i === 0),
          ),
      );
      const maker = take && new MatchMaker(query, plan, reading, () => library.cacheOf(named!), take);
      const walk = new Walk(plan, library, extensions, maker);
      yield* walk.all();
      total += walk.total;
    }
  }
  await library.run(everyPlan());
  if (sum(await partition.share(total)) > Number.MAX_SAFE_INTEGER)
    throw new JobError('the pattern has more than 2^53 matches, which a number cannot count exactly');
  return total;
}

/** One plan's search. */
class Walk {
  /** Of the matches that were counted and not made. */
  total = 0;
  private readonly width: number;
  /** `batches[i]` has bound the levels before `i`. */
  private readonly batches: Batch[];

  constructor(
    { levels }: Plan,
    private readonly library: Library,
    private readonly extensions: Extension[],
    private readonly maker?: MatchMaker,
  ) {
    const width = (this.width = levels.length);
    this.batches = Array.from({ length: width + 1 }, () => ({
      bound: new Uint32Array(BATCH_ROWS * width),
      weights: new Float64Array(BATCH_ROWS),
      count: 0,
    }));
  }

  *all(): Search {
    this.batches[0].weights[0] = this.batches[0].count = 1;
    for (let level = 0; level <= this.width; level++) yield* this.flush(level);
  }

  /** Takes a batch one level further, and empties it. */
  private *flush(level: number): Search {
    const { width, maker } = this;
    const batch = this.batches[level];
    const readings = (this.extensions[level] ?? maker)?.readings ?? [];
    for (let first = 0, end; first < batch.count; first = end) {
      while ((end = this.firstLacking(readings, batch, first)) === first)
        yield this.wants(readings, batch, first);
      if (level === width)
        for (let i = first; i < end; i++) maker!.make(batch.bound, i * width, batch.weights[i]);
      else if (level === width - 1 && !maker) this.count(batch, first, end);
      else for (let i = first; i < end; i++) yield* this.extend(level, i);
    }
    batch.count = 0;
  }

  private *extend(level: number, row: number): Search {
    const extension = this.extensions[level];
    const count = extension.find(this.batches[level].bound, row * this.width);
    for (let done = 0; done < count;) {
      done = this.append(level, row, done, count);
      if (this.batches[level + 1].count === BATCH_ROWS) yield* this.flush(level + 1);
    }
  }

  /** Adds what the level found for a row to the next batch, from `first` on, until that is full. Returns how far it got. */
  private append(level: number, row: number, first: number, count: number): number {
    const { width } = this;
    const { vertices, ways } = this.extensions[level];
    const { bound, weights } = this.batches[level];
    const next = this.batches[level + 1];
    const end = Math.min(count, first + BATCH_ROWS - next.count);
    for (let i = first; i < end; i++) {
      const at = next.count * width;
      for (let earlier = 0; earlier < level; earlier++)
        next.bound[at + earlier] = bound[row * width + earlier];
      next.bound[at + level] = vertices[i];
      next.weights[next.count++] = weights[row] * ways[i];
    }
    return end;
  }

  private count({ bound, weights }: Batch, first: number, end: number): void {
    const last = this.extensions[this.width - 1];
    for (let i = first; i < end; i++) this.total += weights[i] * last.total(bound, i * this.width);
  }

  private firstLacking(readings: Reading[], { bound, count }: Batch, first: number): number {
    for (let i = first; i < count; i++)
      for (const { from, cache } of readings) if (cache.listOf[bound[i * this.width + from]] === 0) return i;
    return count;
  }

  private wants(readings: Reading[], { bound, count }: Batch, first: number): Want[] {
    return readings.flatMap(({ from, cache }) => {
      if (cache.listOf[bound[first * this.width + from]] !== 0) return [];
      this.library.trim(cache);
      const lacking = new Set<number>();
      for (let i = first; i < count; i++) {
        const vertex = bound[i * this.width + from];
        if (cache.listOf[vertex] === 0) lacking.add(vertex);
      }
      return [{ cache, vertices: Uint32Array.from(lacking) }];
    });
  }
}

/** A bit for each vertex number of the whole graph. */
async function bitmapOf(partition: IndexedPartition, vertices: Vertices): Promise<Int32Array> {
  const own = new Int32Array(partition.index.stride / 32);
  for (const vertex of membersOf(vertices)) own[vertex >>> 5] |= 1 << vertex;
  const all = new Int32Array(partition.count * own.length);
  (await partition.share(own)).forEach((words, owner) => all.set(words, owner * own.length));
  return all;
}

function numbersIn(bits: Int32Array, first: number, end: number): Uint32Array {
  const numbers = new Uint32Array(end - first);
  let count = 0;
  for (let word = first / 32; word < end / 32; word++)
    count = listBits(bits[word], 32 * word, numbers, count);
  return numbers.subarray(0, count);
}

function matchedVertices({ index }: IndexedPartition, { values }: Vertices): unknown[] {
  const read = readerOf(values);
  return Array.from(index.ids, (_, vertex) => ({ id: idAt(index.ids, vertex), attr: read(vertex) }));
}
