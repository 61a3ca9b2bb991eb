// Patterns for `find`. graphframes/Motifs.scala is given the same texts.
import type { Edge, Match, Table, VertexId } from 'superstep';
import type { Cases, Sample } from './rows';

export const PATTERNS = [
  // Paths and stars
  '(a)',
  '(a)-[e]->(b)',
  '(a)-[]->(b)',
  '(a)<-[e]-(b)',
  '(a)-[e]->(b); (b)-[f]->(c)',
  '(a)-[]->(b); (b)-[]->(c); (c)-[]->(d)',
  '(a)-[e]->(b); (a)-[f]->(c)',
  '(a)-[]->(c); (b)-[]->(c)',
  '(a)-[e]->(a); (b)-[f]->(b)',
  // Loops, parallel edges and cycles
  '(a)-[e]->(a)',
  '(a)-[e]->(b); (a)-[f]->(b)',
  '(a)-[e]->(b); (b)-[f]->(a)',
  '(a)-[]->(b); (b)-[]->(c); (c)-[]->(a)',
  '(a)-[e]->(b); (b)-[f]->(c); (a)-[g]->(c)',
  '(a)-[]->(b); (b)-[]->(c); (c)-[]->(d); (d)-[]->(a)',
  // Anonymous ends
  '(a)-[]->()',
  '()-[e]->(b)',
  '()-[e]->()',
  '()-[]->(a); (a)-[]->()',
  // Negation
  '(a)-[]->(b); !(b)-[]->(a)',
  '(a)-[e]->(b); !(b)-[]->(a)',
  '(a)-[]->(b); (b)-[]->(c); !(a)-[]->(c)',
  '(a)-[e]->(b); (b)-[f]->(c); !(a)-[]->(c); !(c)-[]->(a)',
  '(a)-[e]->(b); !(b)-[]->(b)',
  '(a); !(a)-[]->()',
  '(a); !()-[]->(a)',
  '!(a)-[]->(b)',
  // Lengths
  '(a)-[*2]->(b)',
  '(a)-[e*3]->(b)',
  '(a)-[*1..3]->(b)',
  '(a)-[e*2..3]->(b)',
  '(a)-[*1..3]->(a)',
  // Either direction. GraphFrames 0.11.0 throws on the negation of such an edge.
  '(a)-[e]-(b)',
  '(a)-[]-(b)',
  '(a)-[e]-(b); (b)-[f]->(c)',
  '(a)-[*1..2]-(b)',
  '(a)<-[]->(b)',
];

type Matched = { id: VertexId; attr: number } | Edge<number>;

/** Where the two systems differ, the difference is applied to Superstep's matches, so that no other can hide. */
function findAsGraphFrames(graph: Sample, pattern: string): Table<Match<number, number>> {
  const find = (text: string) => graph.find(text);
  // There an undirected walk keeps to one direction. Here it may turn at each step.
  if (pattern === '(a)-[*1..2]-(b)') return find('(a)-[*1..2]->(b)').union(find('(a)<-[*1..2]-(b)'));
  // There an undirected edge matches a loop twice.
  if (['(a)-[e]-(b)', '(a)-[]-(b)'].some((term) => pattern.startsWith(term)))
    return find(pattern).flatMap((match) => (match.a.id === match.b.id ? [match, match] : [match]));
  // There a negation also merges equal rows, such as those of parallel edges.
  if (pattern.includes('!')) return find(pattern).distinct();
  return find(pattern);
}

/** A row holds what the names matched, in their alphabetical order, and a walk's edges one after another. */
export function patternCases(graph: Sample): Cases {
  const numbersOf = (matched: Matched): VertexId[] =>
    'id' in matched ? [matched.id, matched.attr] : [matched.srcId, matched.dstId, matched.attr];
  const rowOf = (match: Record<string, Matched | Matched[]>): VertexId[] =>
    Object.keys(match)
      .sort()
      .flatMap((name) => match[name])
      .flatMap(numbersOf);
  return PATTERNS.map((pattern) => [pattern, () => findAsGraphFrames(graph, pattern).map(rowOf).collect()]);
}
