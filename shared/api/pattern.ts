import type { VertexId } from '../ids';
import type { Edge } from './sets';

export interface FindOptions {
  /** No two names may match the same vertex. Default: false. */
  distinct?: boolean;
}

export interface MatchedVertex<V> {
  readonly id: VertexId;
  readonly attr: V;
}

/** A row of `graph.find(pattern)`, with a field for each name in the pattern. */
export type Match<V, E, Pattern extends string = string> = string extends Pattern
  ? Record<string, MatchedVertex<V> & Edge<E>>
  : { [Name in Inside<Pattern, '(', ')'> as Named<Name>]: MatchedVertex<V> } & {
      [Text in Inside<Pattern, '[', ']'> as Named<Text>]: Text extends `${string}*${string}`
        ? Edge<E>[]
        : Edge<E>;
    };

/** Each piece of the text that stands between such brackets. */
type Inside<
  Text,
  Open extends string,
  Close extends string,
> = Text extends `${string}${Open}${infer Piece}${Close}${infer Rest}`
  ? Piece | Inside<Rest, Open, Close>
  : never;

/** The name in a piece, without spaces and lengths. */
type Named<Piece> = Piece extends ` ${infer Rest}` | `${infer Rest} `
  ? Named<Rest>
  : Piece extends `${infer Name}*${string}`
    ? Named<Name>
    : Exclude<Piece, ''> & string;
