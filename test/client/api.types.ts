// What TypeScript knows of a client's calls. `npm run typecheck` checks this file, and nothing runs it.
import {
  type BuiltinRequest,
  type Client,
  defineJob,
  type Job,
  type JobRequest,
  type JobRow,
  pagerank,
  type PathStep,
  type ShortestPath,
  type VertexId,
  type VertexRow,
} from 'superstep';
import { is } from '../support/same.types';

declare const client: Client;
declare const name: string;
declare const flag: boolean;
declare const texts: Record<string, string>;
declare const request: JobRequest;
const edges = 'edges.csv';

export const ranks = defineJob((graph) => pagerank(graph));
export const sizes = defineJob((graph) => graph.degrees.toTable().map(([id, size]) => ({ id, size })));
export const pairs = defineJob((graph) => graph.degrees.toTable());
export const count = defineJob((graph) => graph.numEdges());
export const links = defineJob((graph) => graph.edges);
export const loose = defineJob<undefined, number>((graph) => graph);
export const stream = defineJob(async function* (graph) {
  yield graph.degrees;
});

export async function builtins(): Promise<void> {
  const ranked = await client.run({ algorithm: 'pagerank', edges, params: { damping: 0.9, source: [1, 2] } });
  is<{ id: VertexId; value: number }[]>()(await ranked.collect());
  const plain = await client.submit({ algorithm: 'sssp', graph: 'roads', params: { source: 1 } });
  for await (const { value } of plain.rows()) is<number>()(value);
  const routes = await client.run({ algorithm: 'sssp', edges, params: { source: 1, paths: true } });
  is<ShortestPath>()((await routes.collect())[0].value);
  const either = await client.run({ algorithm: 'sssp', edges, params: { source: 1, paths: flag } });
  is<ShortestPath | number>()((await either.collect())[0].value);
  is<VertexId[]>()((await (await client.run({ algorithm: 'k-hop', edges })).collect())[0].value);
  const counts = await client.run({ algorithm: 'k-hop', edges, params: { output: 'count' } });
  is<number>()((await counts.collect())[0].value);
  const path = await client.run({ algorithm: 'path', edges, params: { source: 'a', target: 'b' } });
  is<PathStep[]>()(await path.collect());
  is<{ mine: 1 }[]>()(await path.collect<{ mine: 1 }>());
}

export const checked = [
  { algorithm: 'wcc', edges, params: { sizes: true } } satisfies BuiltinRequest,
  // @ts-expect-error There is no such algorithm.
  { algorithm: 'page-rank', edges } satisfies BuiltinRequest,
  // @ts-expect-error It has no such parameter.
  { algorithm: 'pagerank', edges, params: { dampening: 0.9 } } satisfies BuiltinRequest,
  // @ts-expect-error The parameter is a number.
  { algorithm: 'pagerank', edges, params: { damping: 'high' } } satisfies BuiltinRequest,
  // @ts-expect-error It needs a source.
  { algorithm: 'bfs', edges } satisfies BuiltinRequest,
];

export async function jobFiles(): Promise<void> {
  const job = await client.run<JobRow<typeof ranks>>({ jobFile: 'ranks.ts', edges });
  is<VertexRow<number>[]>()(await job.collect());
  is<{ id: VertexId; size: number }[]>()(await job.collect<JobRow<typeof sizes>>());
  is<{ value: [VertexId, number] }[]>()(await job.collect<JobRow<typeof pairs>>());
  is<{ value: number }[]>()(await job.collect<JobRow<typeof count>>());
  is<{ src: VertexId; dst: VertexId; value: number }[]>()(await job.collect<JobRow<typeof links>>());
  is<VertexRow<number>[]>()(await job.collect<JobRow<typeof stream>>());
  is<unknown[]>()(await job.collect<JobRow<typeof loose>>());
}

/** What compiled with release 0.1.0 still does. Where the types cannot be known, values stay `unknown`. */
export async function asReleased(): Promise<Job[]> {
  is<VertexRow[]>()(await (await client.run({ algorithm: name, edges })).collect());
  is<VertexRow[]>()(await (await client.run({ algorithm: 'sssp', edges, params: texts })).collect());
  is<VertexRow[]>()(
    await (await client.run({ algorithm: 'sssp', edges, params: { source: 1, paths: 'true' } })).collect(),
  );
  is<VertexRow[]>()(await (await client.run(request)).collect());
  is<VertexRow[]>()(await (await client.run({ jobFile: 'job.ts', edges })).collect());
  let job = await client.run({ algorithm: 'pagerank', edges });
  await job.wait();
  job = await client.run({ algorithm: 'k-hop', edges });
  return [job, await client.run({ algorithm: 'page-rank', edges })];
}
