// Jobs that the release leaves half run. Between them, their checkpoints hold every kind of thing that it stores.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  bfs,
  defineJob,
  kCore,
  pagerank,
  scc,
  sssp,
  wcc,
  type Graph,
  type VertexId,
  type VertexRecord,
} from 'superstep';

type Loaded = Graph<VertexRecord | undefined, number>;
type Hook = (summary: { superstep: number }) => boolean;

const add = (a: number, b: number): number => a + b;
const numberOf = (id: VertexId): number => Number(String(id).replace('é', ''));

/** The sine blows up the last bit of a sum, and so shows any change in the order of merging. */
function stir(graph: Graph<number, number>, maxIterations: number, stopWhen?: Hook) {
  return graph.pregel<number, { total: number }>({
    initialMsg: 0,
    maxIterations,
    stopWhen,
    aggregators: { total: { initial: 0, merge: add } },
    vprog: (_id, value, sum, context) => {
      context.aggregate('total', value);
      return Math.sin(1000 * (value + sum + context.aggregated.total)) + context.outDegree;
    },
    sendMsg: (edge) => {
      edge.sendToDst(edge.srcAttr * edge.attr);
      if (edge.dstAttr > 3.5) edge.sendToSrc(edge.dstAttr);
    },
    mergeMsg: add,
  });
}

/** Adds the hook to the first Pregel run of a built-in. */
function hooked(graph: Loaded, stopWhen: Hook): Loaded {
  const graphs = Object.getPrototypeOf(graph);
  const { pregel } = graphs;
  let isFirst = true;
  graphs.pregel = function (options: { stopWhen?: Hook }) {
    if (!isFirst) return pregel.call(this, options);
    isFirst = false;
    const both: Hook = (summary) => stopWhen(summary) || (options.stopWhen?.(summary) ?? false);
    return pregel.call(this, { ...options, stopWhen: both });
  };
  return graph;
}

const JOBS: Record<string, (graph: Loaded, stopWhen: Hook) => unknown> = {
  sums: (graph, stopWhen) => stir(graph.mapVertices(numberOf), 12, stopWhen),

  large: (graph, stopWhen) => stir(graph.mapVertices(numberOf), 8, stopWhen),

  records: (graph, stopWhen) =>
    graph
      .mapVertices((id) => ({ distance: id === 0 ? -0 : Infinity, from: -1 }))
      .pregel({
        initialMsg: { distance: Infinity, from: -1 },
        activeDirection: 'out',
        stopWhen,
        vprog: (_id, best, offer) => (offer.distance < best.distance ? offer : best),
        sendMsg: (edge) => {
          const distance = edge.srcAttr.distance + edge.attr;
          if (distance < edge.dstAttr.distance) edge.sendToDst({ distance, from: Number(edge.srcId) });
        },
        mergeMsg: (a, b) => (b.distance < a.distance ? b : a),
      }),

  maps: (graph, stopWhen) =>
    (graph as unknown as Graph<VertexRecord | undefined, VertexRecord>)
      .mapVertices((_id, person) => ({ person, heard: new Map([[person?.town, 1]]) }))
      .pregel({
        initialMsg: new Map<unknown, number>(),
        maxIterations: 9,
        stopWhen,
        vprog: (_id, { person, heard }, news) => ({
          person,
          heard: new Map([...heard, ...news]) as typeof heard,
        }),
        sendMsg: (edge) =>
          edge.sendToDst(new Map([...edge.srcAttr.heard, [edge.attr.kind, Number(edge.attr.since)]])),
        mergeMsg: (a, b) => {
          for (const [key, count] of b) a.set(key, (a.get(key) ?? 0) + count / 3);
          return a;
        },
      }),

  // Without a combiner messages wait as lists, and some vertices are awake without one.
  compute: (graph, stopWhen) =>
    graph.mapVertices(numberOf).compute<number>({
      stopWhen,
      compute: (vertex, messages, { superstep }) => {
        vertex.value = messages.reduce(
          (value, message) => Math.sin(1000 * value + message),
          vertex.value + 1,
        );
        const id = numberOf(vertex.id);
        if (superstep < 10 && id % 4 === 0) vertex.sendToNeighbors(vertex.value);
        if (superstep < 10 && id % 9 === 0) vertex.sendTo((id * 5) % 120, vertex.outEdges[0].attr);
        if (superstep >= 10 || id % 3 === 0) vertex.voteToHalt();
      },
    }),

  // All that is computed before the interrupted run is used again after it.
  async pipeline(graph, stopWhen) {
    const numbers = graph.mapVertices(numberOf);
    const first = stir(numbers, 3);
    const part = first.subgraph({ vpred: (id) => numberOf(id) % 11 !== 0, epred: (edge) => edge.attr < 1.5 });
    const graphs = [
      part.reverse().partitionBy('RandomVertexCut'),
      numbers.groupEdges(add).convertToCanonicalEdges(add),
      numbers.mapTriplets((edge) => edge.srcAttr / (1 + edge.dstAttr)).mask(part),
    ];
    const sets = [part.degrees, part.vertices.ordinals(), part.collectNeighborIds('either')] as const;
    const heavy = part.triplets.filter((edge) => edge.attr > 1).map((edge) => [edge.srcAttr, edge.dstId]);
    const describe = async () => {
      const rows: unknown[] = [await first.summary(), await heavy.collect()];
      for (const each of graphs) rows.push(await each.triplets.collect());
      for (const set of sets) rows.push(await set.collect());
      return rows;
    };
    const before = await describe();
    const scale = (await part.vertices.reduce(add))!;
    const second = stir(
      graphs[0].mapVertices((_id, value) => value / scale),
      8,
      stopWhen,
    );
    const values = await stir(second, 2).vertices.collect();
    return { before, values, after: await describe(), edges: await graph.numEdges() };
  },

  // The checkpoint follows an action, and no run is under way.
  async actions(graph, stopWhen) {
    let counts = graph.mapVertices(numberOf);
    const totals = [];
    for (let round = 0; round < 12; round++) {
      const sums = counts.aggregateMessages<number>((edge) => edge.sendToDst(edge.srcAttr / 3), add);
      counts = counts.joinVertices(sums, (_id, _count, sum) => sum);
      totals.push(await counts.vertices.reduce(add));
      if (round === 7) stopWhen({ superstep: 7 });
    }
    return totals;
  },

  pagerank: (graph, stopWhen) => pagerank(hooked(graph, stopWhen), { iterations: 12 }),
  sssp: (graph, stopWhen) => sssp(hooked(graph, stopWhen), { source: 0 }),
  bfs: (graph, stopWhen) => bfs(hooked(graph, stopWhen), { source: 0 }),
  wcc: (graph, stopWhen) => wcc(hooked(graph, stopWhen)),
  scc: (graph, stopWhen) => scc(hooked(graph, stopWhen)),

  async builtins(graph, stopWhen) {
    const labels = (await scc(graph)).outerJoinVertices(
      (await kCore(graph)).vertices,
      (_id, label, core) => Number(label) + core!,
    );
    return stir(labels, 9, stopWhen);
  },
};

export default defineJob((graph, { job, interrupted }) =>
  JOBS[job](graph, ({ superstep }) => {
    // Only the release's workers have this variable. Their job processes say that they are here, and stay.
    const folder = process.env.HOLD_JOBS_IN;
    if (folder && interrupted === 'true' && superstep === 7) {
      writeFileSync(join(folder, `${job}-${process.pid}`), '');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600_000);
    }
    if (!folder && superstep < 5 && job !== 'builtins') throw new Error('the run began again');
    return false;
  }),
);
