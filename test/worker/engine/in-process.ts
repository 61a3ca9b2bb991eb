// Runs the engine's tasks inside the test's own process, so that a property can try hundreds of jobs.
// Tasks talk through real links and the real codec; only gRPC, the master and the store are stand-ins.
import { Checkpoints } from '../../../worker/task/checkpoint/checkpoints';
import { Debugging } from '../../../worker/engine/debug/debugging';
import { Exchange } from '../../../worker/exchange/exchange';
import { layoutOf } from '../../../worker/exchange/layout';
import { Link } from '../../../worker/exchange/link';
import { Relay } from '../../../worker/exchange/relay';
import { LazyGraph } from '../../../worker/operators/graph';
import { recallByRerunning } from '../../../worker/operators/rerun';
import { budget } from '../../../worker/storage/budget';
import { Runtime } from '../../../worker/operators/runtime';
import { loadPartition } from '../../../worker/engine/load/load';
import { defaultStrategy } from '../../../worker/engine/partition/placement';

export type TestEdge = [src: number | string, dst: number | string, weight?: number];

export interface Checkpoint {
  manifests: string[];
  blobs: Map<string, Buffer>;
  epoch: number;
  /** How many that epoch had finished. */
  supersteps: number;
}

export interface Setup {
  edges: TestEdge[];
  /** Vertices that may have no edge. */
  vertices?: (number | string)[];
  undirected?: boolean;
  partitions?: number;
  workers?: number;
  strategy?: string;
  spec?: { trace?: boolean; traceVertices?: string[]; check?: boolean };
  /** Takes a checkpoint at every barrier that allows one. */
  checkpointing?: boolean;
  resumeFrom?: Checkpoint;
  memoryBudgetBytes?: number;
  threadBudgetBytes?: number;
}

/** `job` is a job function that returns plain values. */
export async function runInProcess(job, setup: Setup) {
  const { partitions = 1, workers = 1, resumeFrom } = setup;
  const seen = {
    supersteps: [],
    checkpoints: [] as Checkpoint[],
    notes: [] as string[],
    traces: [],
    runs: [],
  };
  const blobs = new Map(resumeFrom?.blobs);
  const store = {
    put: async (_folder, name, pieces) => void blobs.set(name, Buffer.concat(pieces)),
    get: async (_folder, name) => Buffer.from(blobs.get(name)),
  };
  // This process is beyond any small budget, so with one everything that can goes to disk.
  budget.set({ bytes: setup.threadBudgetBytes ?? Infinity, threads: 1, onExceeded() {} });
  const failure = withResolvers();
  const master = standInMaster(setup, seen, blobs, failure.reject);
  const holders = Array.from({ length: partitions }, (_, partition) => partition % workers);

  const members = linksBetween(Math.min(workers, partitions));
  const layout = layoutOf(holders, Array(members.length).fill(1));

  const tasks = members.map(async (links, self) => {
    const relay = new Relay(layout, self, links);
    const exchange = new Exchange(layout, self, 0, { relay: (parcels) => relay.swap(0, parcels) });
    const held = exchange.partitions.map(({ number }) => number);
    const checkpoints = new Checkpoints(store as never, { job: 'job', epoch: epochOf(setup) }, held);
    const debugging = new Debugging({ traceVertices: [], ...setup.spec } as never, master as never);
    const { memoryBudgetBytes = 2 ** 30, threadBudgetBytes = 2 ** 22 } = setup;
    const budgets = { memoryBudgetBytes, threadBudgetBytes };
    const start = resumeFrom ? await checkpoints.restore(resumeFrom.manifests) : await load(exchange, setup);
    const surroundings = { exchange, master: master as never, checkpoints, debugging, ...budgets };
    const runtime = new Runtime(surroundings, start);
    const run = async (on: Runtime) => {
      const result = await job(new LazyGraph(on, ...on.inputStages()));
      await on.finalAction([], () => undefined);
      return result;
    };
    recallByRerunning(runtime, surroundings, run);
    return run(runtime);
  });
  const results = (await Promise.race([Promise.all(tasks), failure.promise])) as unknown[];
  for (const result of results) expect(result).toEqual(results[0]);
  return { result: results[0], ...seen };
}

export async function resultOf(job, setup: Setup) {
  return (await runInProcess(job, setup)).result;
}

function withResolvers() {
  let resolve, reject;
  const promise = new Promise((...settle) => ([resolve, reject] = settle));
  return { promise, resolve, reject };
}

function epochOf({ resumeFrom }: Setup): number {
  return resumeFrom ? resumeFrom.epoch + 1 : 0;
}

function standInMaster(setup: Setup, seen, blobs, fail) {
  const { workers = 1, partitions = 1, checkpointing } = setup;
  let arrivals = [];
  let release = withResolvers();
  function decide() {
    const [first] = arrivals;
    if (first.saved) {
      const needed = new Set(arrivals.flatMap(({ saved }) => saved.blobs));
      for (const name of blobs.keys()) if (!needed.has(name)) blobs.delete(name);
      seen.checkpoints.push({
        manifests: arrivals.flatMap(({ saved }) => saved.manifests),
        blobs: new Map(blobs),
        epoch: epochOf(setup),
        supersteps: seen.supersteps.length,
      });
    }
    if (!first.superstep) return { checkpoint: checkpointing && first.action };
    const total = (field) => arrivals.reduce((sum, { superstep }) => sum + superstep[field], 0);
    const activeMessages = total('activeMessages');
    const awake = total('awake');
    const stop = first.superstep.last || activeMessages + awake === 0;
    const bytesSent = arrivals.reduce((sum, { superstep }) => sum + superstep.time.bytesSent, 0);
    seen.supersteps.push({
      run: first.superstep.run,
      superstep: first.superstep.superstep,
      activeMessages,
      bytesSent,
    });
    return { activeMessages, awake, stop, checkpoint: checkpointing && !stop };
  }
  return {
    arrive(barrier) {
      const { promise, resolve } = release;
      if (arrivals.push(barrier) === Math.min(workers, partitions)) {
        resolve(decide());
        [arrivals, release] = [[], withResolvers()];
      }
      return promise;
    },
    note: (_kind, text) => seen.notes.push(text),
    send: ({ trace, runEnded }) => (trace ? seen.traces.push(trace) : seen.runs.push(runEnded)),
    fail: (error) => new Promise(() => fail(error)),
  };
}

export function linksBetween(count: number): Map<number, Link>[] {
  const members = Array.from({ length: count }, (_, member) => member);
  const links = members.map(
    (self) => new Map(members.filter((peer) => peer !== self).map((peer) => [peer, new Link()])),
  );
  links.forEach((own, self) =>
    own.forEach((link, peer) => {
      const write = ({ data }, written) => {
        links[peer].get(self).accept({ data: Buffer.from(data) });
        written();
      };
      link.attach({ write } as never);
    }),
  );
  return links;
}

async function load({ partitions }: Exchange, { edges, vertices = [], strategy, undirected = false }: Setup) {
  const input = {
    undirected,
    checkEdgeCount() {},
    async readShare(share, shares, sink) {
      const part = (rows) =>
        rows.slice(
          Math.ceil((share * rows.length) / shares),
          Math.ceil(((share + 1) * rows.length) / shares),
        );
      const own = part(edges);
      const [src, dst] = [0, 1].map((end) => textIds(own.map((edge) => edge[end])));
      const weighted = edges.some((edge) => edge.length > 2);
      sink.edges(own.length, src, dst, weighted ? Float64Array.from(own, (edge) => edge[2] ?? 1) : undefined);
      sink.vertices(part(vertices).length, textIds(part(vertices)));
      const gap = own.some((edge) => Number.isNaN(edge[2]));
      return { warnings: [], missingWeight: gap ? 'a weight is empty' : undefined };
    },
  };
  const options = {
    forceStrings: false,
    strategy: strategy ?? defaultStrategy(partitions[0].count),
    onBytes() {},
  };
  const loaded = await Promise.all(
    partitions.map((each) => loadPartition(each, input as never, options as never)),
  );
  return {
    stages: new Map(['index', 'vertices', 'edges'].map((name, i) => [i, loaded.map((part) => part[name])])),
  };
}

function textIds(ids: unknown[]) {
  let end = 0;
  const ends = Uint32Array.from(ids, (id) => (end += Buffer.byteLength(String(id))));
  return {
    bytes: Buffer.from(ids.join('')),
    starts: Uint32Array.from(ends, (_, i) => ends[i - 1] ?? 0),
    ends,
  };
}
