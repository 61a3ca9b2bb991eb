// The order in which a search binds a pattern's vertices, and what must hold for each.
import type { Pattern, Term } from '../../../shared/pattern';

/** Which edges a vertex's list holds: those that leave it, those that arrive, or both. */
export type Side = 'out' | 'in' | 'either';

/** An edge between the vertex that a level binds and that of an earlier level. */
export interface Link {
  /** The earlier level. */
  from: number;
  term: number;
  /** As seen from the earlier vertex. */
  side: Side;
}

export interface Level {
  /** The pattern's vertex. Absent for one inside a walk, or a second look at an earlier one. */
  vertex?: number;
  /** It binds the same vertex as this level, to check an edge whose other end has no level of its own. */
  sameAs?: number;
  /** Its vertex must be in each of these lists, and in none of the next. */
  required: Link[];
  forbidden: Link[];
  /** These lists must be empty. */
  empty: Link[];
  /** Levels that must have bound another vertex. */
  differsFrom: number[];
}

/** One edge of a term, between two levels. The list of `from` has `to` in it. */
export interface Hop extends Link {
  to: number;
}

export interface Plan {
  levels: Level[];
  /** For each term that is not negated, its edges from source to destination. */
  hops: Hop[][];
}

/** An edge of the pattern once its walks are spelled out. The nodes after the pattern's vertices lie inside walks. */
interface Tie {
  src: number;
  dst: number;
  term: number;
}

/** One plan for each combination of lengths. `candidates` says how many vertices may match each of the pattern's. */
export function plansFor(pattern: Pattern, candidates: number[], distinct: boolean): Plan[] {
  const combinations = pattern.terms.reduce<number[][]>(
    (some, { hops: { least, most } = { least: 1, most: 1 } }) =>
      some.flatMap((lengths) => Array.from({ length: most - least + 1 }, (_, i) => [...lengths, least + i])),
    [[]],
  );
  return combinations.map((lengths) => new Planner(pattern, lengths, candidates, distinct).plan);
}

class Planner {
  readonly plan: Plan;
  private readonly ties: Tie[] = [];
  private readonly hopOf = new Map<Tie, Hop>();
  private readonly levels: Level[] = [];
  private readonly levelOf = new Map<number, number>();

  constructor(
    private readonly pattern: Pattern,
    lengths: number[],
    private readonly candidates: number[],
    private readonly distinct: boolean,
  ) {
    let nodeCount = pattern.vertices.length;
    pattern.terms.forEach(({ src, dst }, term) => {
      for (let left = lengths[term]; left > 0; left--) {
        const next = left === 1 ? dst : nodeCount++;
        this.ties.push({ src, dst: next, term });
        src = next;
      }
    });
    const unbound = Array.from({ length: nodeCount }, (_, node) => node).filter(
      (node) => !this.isAnyVertex(node),
    );
    while (unbound.length > 0) this.bind(unbound.sort((a, b) => this.compare(a, b)).shift()!);
    const hops = pattern.terms.map((_, term) =>
      this.ties.filter((tie) => tie.term === term).flatMap((tie) => this.hopOf.get(tie) ?? []),
    );
    this.plan = { levels: this.levels, hops };
  }

  /** The `()` of a negated edge, which is never bound. */
  private isAnyVertex(node: number): boolean {
    const isAt = ({ src, dst, isNegated }: Term): boolean => isNegated && (src === node || dst === node);
    return this.pattern.vertices[node] === undefined && this.pattern.terms.some(isAt);
  }

  /** First comes what is tied to most bound vertices, then what has few candidates, then what has many ties. */
  private compare(a: number, b: number): number {
    const score = (node: number): number[] => {
      const ties = this.ties.filter(
        (tie) => !this.termOf(tie).isNegated && (tie.src === node || tie.dst === node),
      );
      const bound = ties.filter(({ src, dst }) => this.levelOf.has(src) || this.levelOf.has(dst));
      return [-bound.length, this.candidates[node] ?? Math.max(...this.candidates), -ties.length, node];
    };
    const [first, second] = [score(a), score(b)];
    return first.map((part, i) => part - second[i]).find((difference) => difference !== 0) ?? 0;
  }

  private bind(node: number): void {
    const { vertices } = this.pattern;
    const level = this.addLevel({ vertex: node < vertices.length ? node : undefined });
    if (this.distinct && vertices[node] !== undefined) {
      const named = [...this.levelOf].filter(([other]) => vertices[other] !== undefined);
      this.levels[level].differsFrom = named.map(([, earlier]) => earlier);
    }
    for (const tie of this.ties) {
      if (tie.src !== node && tie.dst !== node) continue;
      const isSource = tie.src === node;
      const other = isSource ? tie.dst : tie.src;
      if (other === node) this.link(tie, level, this.addLevel({ sameAs: level }), true);
      else if (this.levelOf.has(other)) this.link(tie, this.levelOf.get(other)!, level, !isSource);
      else if (this.isAnyVertex(other))
        this.levels[this.addLevel({ sameAs: level })].empty.push(this.linkOf(tie, level, isSource));
    }
    this.levelOf.set(node, level);
  }

  /** With `isAlong`, `from` is the level of the tie's source. */
  private link(tie: Tie, from: number, to: number, isAlong: boolean): void {
    const link = this.linkOf(tie, from, isAlong);
    if (this.termOf(tie).isNegated) return void this.levels[to].forbidden.push(link);
    this.levels[to].required.push(link);
    this.hopOf.set(tie, { ...link, to });
  }

  private linkOf(tie: Tie, from: number, isAlong: boolean): Link {
    return { from, term: tie.term, side: this.termOf(tie).isUndirected ? 'either' : isAlong ? 'out' : 'in' };
  }

  private addLevel(given: Pick<Level, 'vertex' | 'sameAs'>): number {
    return this.levels.push({ required: [], forbidden: [], empty: [], differsFrom: [], ...given }) - 1;
  }

  private termOf({ term }: Tie): Term {
    return this.pattern.terms[term];
  }
}
