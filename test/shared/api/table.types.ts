// What TypeScript infers along a pipeline. `npm run typecheck` checks this file, and nothing runs it.
import {
  buildGraph,
  type Edge,
  type Graph,
  type MatchedVertex,
  type MergeMsg,
  type Table,
  type VertexId,
} from 'superstep';
import { is } from '../../support/same.types';

declare function rowOf<T>(table: Table<T>): T;

type Person = { name: string; role: 'staff' | 'guest' };
declare const graph: Graph<Person, number>;
const people = graph.vertices.toTable();
const names = people.map(([id, { name }]) => [id, name]);

// Pairs are pairs, with or without `as const`, and sums are not held to their literals.
is<Table<[VertexId, string]>>()(names);
is<Table<[string, number]>>()(names.map(([, name]) => [name, 1] as const).reduceByKey((a, b) => a + b));
is<Table<[[string, VertexId], number]>>()(names.map(([id, name]) => [[name, id], 1]).reduceByKey(Math.max));
is<Table<[string, number[]]>>()(names.flatMap(([, name]) => [[name, 1]]).groupByKey());
is<Table<[string, number]>>()(graph.parallelize([['a', 1]]));
is<Table<[string, { count: number }]>>()(
  names.map(([, name]) => [name, { count: 1 }] as const).reduceByKey((a, b) => ((a.count += b.count), a)),
);
is<Table<[number, [number, number]]>>()(
  names
    .map(([, { length }]) => [length, [length, 1]] as const)
    .reduceByKey(([a, m], [b, n]) => [a + b, m + n]),
);
is<Table<[string, VertexId[]]>>()(
  names.map(([id, name]) => [name, Array.of(id)]).reduceByKey((a, b) => a.concat(b)),
);
is<Table<[string, Set<VertexId>]>>()(names.map(([id, name]) => [name, new Set([id])]).reduceByKey((a) => a));
is<Table<[VertexId, Person]>>()(people.reduceByKey((a) => a));
is<Promise<number | undefined>>()(names.map(() => 1 as const).reduce((a, b) => a + b));

// A function of your own may be generic in the rows.
export function merged<V>(pairs: Table<[string, V]>, merge: MergeMsg<V>): Promise<V | undefined> {
  return pairs
    .reduceByKey(merge)
    .map(([, value]) => value)
    .reduce(merge);
}

const outer = names.leftOuterJoin(graph.degrees.toTable());
is<Table<[VertexId, [string, Person]]>>()(names.join(people));
is<Table<[VertexId, [string, number | undefined]]>>()(outer);
is<Table<number>>()(outer.map(([, [, degree]]) => degree).filter((degree) => degree !== undefined));
is<Table<Pick<Person, 'role'>>>()(people.map(([, person]) => person).select('role'));
// @ts-expect-error The rows are not pairs.
names.map(([, name]) => name).groupByKey();
// @ts-expect-error A record is no key.
people.map(([id, person]) => [person, id]).groupByKey();

const links = names.map(([srcId, dstId]) => ({ srcId, dstId }));
is<Graph<undefined, number>>()(buildGraph(links));
is<Graph<string | undefined, Date>>()(
  buildGraph(
    links.map((link) => ({ ...link, attr: new Date() })),
    names,
  ),
);
is<Graph<Person | undefined, number>>()(buildGraph(graph.edges, graph.vertices));
is<Graph<Person, number>>()(graph.contract(names, (a, b) => a + b));
is<Graph<string | undefined, number>>()(graph.outerJoinVertices(names, (_id, _person, name) => name));
// @ts-expect-error The ends are `srcId` and `dstId`.
buildGraph(names.map(([src, dst]) => ({ src, dst })));

const match = rowOf(graph.find('(a)-[e]->( b ); (b)<-[walk*1..3]-(); (b)-[*2]-(c); !(a)-[]->(c)'));
is<('a' | 'b' | 'c' | 'e' | 'walk')[]>()(Array.of<keyof typeof match>());
is<MatchedVertex<Person>>()(match.b);
is<Edge<number>>()(match.e);
is<Edge<number>[]>()(match.walk);
// @ts-expect-error The pattern has no such name.
void match.d;
