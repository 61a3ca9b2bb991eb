import type { MatchedVertex } from '../../../shared/api/pattern';
import type { Edge } from '../../../shared/api/sets';
import { InputError } from '../../../shared/errors';
import { firstAtLeast } from '../../storage/index-set';
import type { Reading } from './extension';
import type { ListCache, SidedAttr } from './lists';
import type { Hop, Link, Plan } from './plan';
import type { Query } from './search';

/** Turns vertex numbers into the rows that a job sees: one for each choice among parallel edges. */
export class MatchMaker {
  readonly readings: Reading[];
  /** By level, for those whose id a row shows. */
  private readonly vertices = new Map<number, Reading>();
  /** The edges of the named terms. */
  private readonly hops: (Hop & Reading)[];
  private readonly bound: MatchedVertex<unknown>[] = [];
  private readonly chosen: Edge<unknown>[] = [];
  private readonly record: (vertices: unknown[], edges: unknown[]) => unknown;

  constructor(
    private readonly query: Query,
    plan: Plan,
    reading: (link: Link) => Reading,
    vertexCache: () => ListCache,
    private readonly take: (match: unknown) => void,
  ) {
    const { vertices, terms, names } = query.pattern;
    const hops = plan.hops.filter((_, term) => terms[term].name !== undefined).flat();
    this.hops = hops.map((hop) => ({ ...hop, ...reading(hop) }));
    const levelOf = (name: string): number =>
      plan.levels.findIndex(({ vertex }) => vertex === vertices.indexOf(name));
    const shown = [
      ...names.map(levelOf).filter((level) => level >= 0),
      ...hops.flatMap(({ from, to }) => [from, to]),
    ];
    for (const from of new Set(shown)) this.vertices.set(from, { from, cache: vertexCache() });
    this.readings = [...this.vertices.values(), ...this.hops];

    // An object literal is made several times faster than an object that gets its fields one by one.
    const fields = names.map((name) => {
      const term = terms.findIndex((each) => each.name === name);
      const edges = plan.hops[term]?.map((hop) => `edges[${hops.indexOf(hop)}]`);
      const value = !edges ? `vertices[${levelOf(name)}]` : terms[term].hops ? `[${edges}]` : edges[0];
      const key = JSON.stringify(name);
      return `${name === '__proto__' ? `[${key}]` : key}: ${value}`;
    });
    this.record = new Function('vertices', 'edges', `return { ${fields} }`) as MatchMaker['record'];
  }

  /** The vertex numbers are at `row` of `numbers`. */
  make(numbers: Uint32Array, row: number, times: number): void {
    for (let i = 0; i < this.vertices.size; i++) {
      const { from, cache } = this.readings[i];
      this.bound[from] = cache.attrs![cache.listOf[numbers[row + from]] - 1] as MatchedVertex<unknown>;
    }
    this.choose(0, numbers, row, times);
  }

  private choose(next: number, numbers: Uint32Array, row: number, times: number): void {
    if (next === this.hops.length) {
      const match = this.record(this.bound, this.chosen);
      for (let i = 0; i < times; i++) this.take(match);
      return;
    }
    const hop = this.hops[next];
    const { offsets, neighbors, attrs, listOf } = hop.cache;
    const [list, neighbor] = [listOf[numbers[row + hop.from]], numbers[row + hop.to]];
    const end = offsets[list];
    for (
      let at = firstAtLeast(neighbors, neighbor, offsets[list - 1], end);
      at < end && neighbors[at] === neighbor;
      at++
    ) {
      this.chosen[next] = this.edgeOf(hop, attrs![at]);
      this.choose(next + 1, numbers, row, times);
    }
  }

  private edgeOf({ from, to, side, term }: Hop, stored: unknown): Edge<unknown> {
    const attr = side === 'either' ? (stored as SidedAttr)[0] : stored;
    const leaves = side === 'either' ? (stored as SidedAttr)[1] : side === 'out';
    const edge = { srcId: this.bound[leaves ? from : to].id, dstId: this.bound[leaves ? to : from].id, attr };
    const { missingWeight } = this.query.edges[term];
    if (attr === attr || !missingWeight) return edge;
    const get = (): never => {
      throw new InputError(missingWeight);
    };
    return Object.defineProperty(edge, 'attr', { get });
  }
}
