import { sum } from '../../exchange/exchange';
import { everyIndex, pick, positionsByKey } from '../../storage/index-set';
import type { IndexedPartition } from '../partition/indexed';
import { bytesOf, ListCache, someLists, type Lists } from './lists';

/** Vertices whose lists a cache lacks, those needed first at the front. */
export interface Want {
  cache: ListCache;
  vertices: Uint32Array;
}

/** A search, which pauses whenever it lacks lists. */
export type Search = Generator<Want[], void, void>;

/** One partition's end of the lending of lists: it serves its own, and fetches for its search. */
export class Library {
  private readonly sources: (Lists | ListCache)[] = [];
  private caches = 0;

  /** Half of `bytes` is for the kinds of lists that are fetched whole, and half for the caches of the others. */
  constructor(
    private readonly partition: IndexedPartition,
    private readonly bytes: number,
  ) {}

  /** Every partition adds its own lists of one kind. Returns their number. */
  async add(own: Lists, kinds: number): Promise<number> {
    const { partition } = this;
    const source = this.sources.push(own) - 1;
    if (sum(await partition.share(bytesOf(own))) > this.bytes / 2 / kinds) return source;
    const whole = this.newCache(source);
    (await partition.share(own)).forEach((lists, owner) => {
      const first = owner * partition.index.stride;
      whole.add(
        everyIndex(lists.offsets.length - 1).map((vertex) => first + vertex),
        lists,
      );
    });
    this.sources[source] = whole;
    return source;
  }

  /** Each user gets its own, so that none can empty a cache that another is reading. */
  cacheOf(source: number): ListCache {
    const known = this.sources[source];
    if (known instanceof ListCache) return known;
    this.caches++;
    return this.newCache(source);
  }

  /** The caches that were given out are no longer used. */
  forgetCaches(): void {
    this.caches = 0;
  }

  /** Makes room for what is about to be fetched. */
  trim(cache: ListCache): void {
    if (cache.bytes > this.cacheBytes && this.sources[cache.source] !== cache) cache.clear();
  }

  /** Goes on serving others until every partition's search has ended. */
  async run(search: Search): Promise<void> {
    const { partition } = this;
    const { stride } = partition.index;
    for (;;) {
      const wants = search.next().value?.map(({ cache, vertices }) => {
        const owners = vertices.map((vertex) => vertex / stride);
        return { cache, byOwner: positionsByKey(owners, partition.count).map((at) => pick(vertices, at)) };
      });
      const bytes = this.cacheBytes / partition.count;
      const asked = await partition.swap((owner) =>
        wants?.map(({ cache, byOwner }) => ({
          source: cache.source,
          vertices: byOwner[owner].map((vertex) => vertex - owner * stride),
          bytes,
        })),
      );
      if (asked.every((requests) => !requests)) return;
      const answers = await partition.swap((to) =>
        asked[to]?.map(({ source, vertices, bytes }) => someLists(this.sources[source], vertices, bytes)),
      );
      wants?.forEach(({ cache, byOwner }, i) =>
        answers.forEach((lists, owner) => cache.add(byOwner[owner], lists![i])),
      );
    }
  }

  /** A cache may hold this much, and as much again that it has just fetched. */
  private get cacheBytes(): number {
    return this.bytes / 4 / (this.caches || 1);
  }

  private newCache(source: number): ListCache {
    return new ListCache(source, this.partition.count * this.partition.index.stride);
  }
}
