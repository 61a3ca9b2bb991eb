// GraphFrames' motif language, as in `(a)-[e]->(b); (b)-[*1..3]->(c); !(a)-[]->(c)`.
import { UsageError } from './errors';

/** An edge of a pattern, or a walk of several. Its ends are positions in the pattern's `vertices`. */
export interface Term {
  src: number;
  dst: number;
  name?: string;
  isNegated: boolean;
  /** It may point either way. */
  isUndirected: boolean;
  /** Absent for a plain edge. */
  hops?: { least: number; most: number };
}

export interface Pattern {
  /** Their names. Each `()` is a vertex of its own, without one. */
  vertices: (string | undefined)[];
  terms: Term[];
  /** Of vertices and edges, in the order in which they first appear. */
  names: string[];
}

/** Each combination of lengths is searched on its own. */
const MOST_COMBINATIONS = 256;
const MOST_HOPS = 32;
const NAME = /[\p{L}\p{N}_]*/uy;
const NUMBER = /\d*/y;

/** A pattern that cannot be read throws a `UsageError`, which points at the place. */
export function parsePattern(text: string): Pattern {
  return new Parser(text).pattern();
}

class Parser {
  private readonly found: Pattern = { vertices: [], terms: [], names: [] };
  private at = 0;
  private combinations = 1;

  constructor(private readonly text: string) {}

  pattern(): Pattern {
    do this.chain();
    while (this.skips(';') && !this.isAtEnd());
    if (!this.isAtEnd()) throw this.error('needs ";" between its terms, or an edge such as -[]->');
    return this.found;
  }

  private chain(): void {
    const { vertices, terms } = this.found;
    const isNegated = this.skips('!');
    const start = this.at;
    let left = this.vertex();
    let isNamed = vertices[left] !== undefined;
    let edges = 0;
    while (this.sees('-') || this.sees('<')) {
      if (isNegated && edges > 0) throw this.error('can negate only one edge in a term');
      const { pointsLeft, pointsRight, ...edge } = this.edge(isNegated);
      const right = this.vertex();
      const term = { ...edge, isNegated, isUndirected: !pointsLeft && !pointsRight };
      if (pointsLeft) terms.push({ ...term, src: right, dst: left });
      if (pointsRight || !pointsLeft) terms.push({ ...term, src: left, dst: right });
      isNamed ||= edge.name !== undefined || vertices[right] !== undefined;
      left = right;
      edges++;
    }
    if (isNegated && edges === 0) throw this.error('can negate an edge, but not a vertex', start);
    if (!isNamed) throw this.error('has a term without any name: name a vertex, as in (a)', start);
  }

  private vertex(): number {
    const { vertices, names } = this.found;
    this.expect('(', 'a vertex such as (a)');
    const name = this.read(NAME) || undefined;
    if (name !== undefined && /^\d+$/.test(name))
      throw this.error(
        'has a number for a name (to choose by an id, filter the matches)',
        this.at - name.length,
      );
    const isKnown = name !== undefined && vertices.includes(name);
    if (name !== undefined && !isKnown) {
      if (names.includes(name))
        throw this.error(`uses "${name}" for an edge and for a vertex`, this.at - name.length);
      names.push(name);
    }
    this.expect(
      ')',
      this.sees(':') || this.sees('{') ? '")" (to choose by a value, filter the matches)' : '")"',
    );
    return isKnown ? vertices.indexOf(name) : vertices.push(name) - 1;
  }

  private edge(
    isNegated: boolean,
  ): Pick<Term, 'name' | 'hops'> & { pointsLeft: boolean; pointsRight: boolean } {
    const { names } = this.found;
    const pointsLeft = this.skips('<');
    this.expect('-');
    this.expect('[', '"[", as in -[]->');
    const name = this.read(NAME) || undefined;
    if (name !== undefined) {
      const start = this.at - name.length;
      if (isNegated) throw this.error('names an edge that must not be there: write []', start);
      if (names.includes(name)) throw this.error(`uses the name "${name}" twice`, start);
      names.push(name);
    }
    if (isNegated && this.sees('*')) throw this.error('cannot negate a variable length');
    const hops = this.sees('*') ? this.hops() : undefined;
    this.expect(']');
    this.expect('-', '"->"');
    if (pointsLeft && this.sees('>') && (name !== undefined || hops || isNegated))
      throw this.error(
        'has <-[]-> for an edge each way, which takes no name, length or "!": write two terms',
      );
    return { name, hops, pointsLeft, pointsRight: this.skips('>') };
  }

  private hops(): Term['hops'] {
    const start = this.at++;
    const first = this.read(NUMBER);
    const last = this.skips('..') ? this.read(NUMBER) : first;
    if (last === '') throw this.error('needs a greatest length, as in [*1..3]');
    const [least, most] = [Number(first || 1), Number(last)];
    if (least < 1 || least > most || most > MOST_HOPS)
      throw this.error(`needs lengths from 1 to ${MOST_HOPS}, the smaller first`, start);
    this.combinations *= most - least + 1;
    if (this.combinations > MOST_COMBINATIONS)
      throw this.error(`has more than ${MOST_COMBINATIONS} combinations of lengths`, start);
    return { least, most };
  }

  private isAtEnd(): boolean {
    while (/\s/.test(this.text[this.at] ?? '')) this.at++;
    return this.at === this.text.length;
  }

  private sees(token: string): boolean {
    return !this.isAtEnd() && this.text.startsWith(token, this.at);
  }

  private skips(token: string): boolean {
    const isThere = this.sees(token);
    if (isThere) this.at += token.length;
    return isThere;
  }

  private expect(token: string, shown = `"${token}"`): void {
    if (!this.skips(token)) throw this.error(`needs ${shown}`);
  }

  private read(token: RegExp): string {
    if (this.isAtEnd()) return '';
    token.lastIndex = this.at;
    const [word] = token.exec(this.text)!;
    this.at += word.length;
    return word;
  }

  private error(fault: string, at = this.at): UsageError {
    const line = this.text.replace(/\s/g, ' ');
    return new UsageError(`at character ${at + 1}, the pattern ${fault}\n  ${line}\n  ${' '.repeat(at)}^`);
  }
}
