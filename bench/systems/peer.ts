// Every system but Superstep is a program with the arguments EDGES WORK SOURCE ANSWER. It loads the graph and
// prints "ready". Then, for each iteration count on its standard input, it does the work, writes the rows that
// Superstep would to the file ANSWER and prints the milliseconds that the work alone took.
import { scratchFile } from '../setup/cache';
import { graphology, native, python, spark, type Command } from '../setup/tools';
import { OverLimit, WatchedProcess } from './process';
import { sum, type Outcome, type Work } from './work';

export interface Peer {
  name: 'GraphX' | 'Spark' | 'GraphFrames' | 'igraph' | 'NetworKit' | 'graphology' | 'DuckDB' | 'C++';
  command(): Command;
  /** Its first run compiles its code, and is left out of compute times. */
  warmsUp?: boolean;
  /** Its PageRank has no iteration count: it runs until the ranks settle. */
  converges?: boolean;
}

export interface GraphxSettings {
  partitions: number;
  /** `none` leaves the edges as they were read. */
  strategy: string;
  heap?: string;
  /** Supersteps between Spark's checkpoints, without which a long run slows down as its lineage grows. */
  checkpointInterval?: number;
}

export function graphx({
  partitions,
  strategy,
  heap = '12g',
  checkpointInterval = -1,
}: GraphxSettings): Peer {
  const properties = {
    partitions: String(partitions),
    strategy,
    'spark.graphx.pregel.checkpointInterval': String(checkpointInterval),
  };
  return { name: 'GraphX', command: () => spark('graphx', 'Benchmark', heap, properties), warmsUp: true };
}

export const SPARK: Peer = {
  name: 'Spark',
  command: () => spark('graphx', 'ReduceByKey', '12g'),
  warmsUp: true,
};
export const GRAPHFRAMES: Peer = {
  name: 'GraphFrames',
  command: () => spark('graphframes', 'Cycles', '12g'),
};
export const IGRAPH: Peer = { name: 'igraph', command: () => python('igraph'), converges: true };
export const NETWORKIT: Peer = { name: 'NetworKit', command: () => python('networkit') };
export const GRAPHOLOGY: Peer = { name: 'graphology', command: graphology, warmsUp: true, converges: true };
export const DUCKDB: Peer = { name: 'DuckDB', command: () => python('duckdb') };
export const CPP: Peer = { name: 'C++', command: () => ['env', 'OMP_NUM_THREADS=2', native('loops')] };

export interface Limits {
  /** One run is stopped after this long. */
  limitMs: number;
  runs: number;
  /** No further run starts once those so far took this long. */
  enoughMs: number;
}

export const UNCAPPED = 2 ** 31 - 1;
const WARM_UP_ITERATIONS = 10;
const LOAD_LIMIT_MS = 600_000;

export function answerOf(peer: Peer): string {
  return scratchFile(`${peer.name}.csv`);
}

/** Does the work once, and gives the milliseconds that it took. */
type RunPeer = (iterations?: number) => Promise<number>;

/** Keeps the peer's graph loaded while `use` runs, so that another system can take turns with it. */
export async function withLoadedPeer<T>(
  peer: Peer,
  work: Work,
  limitMs: number,
  use: (run: RunPeer) => Promise<T>,
): Promise<T> {
  const running = start(peer, work);
  try {
    return await use(await loaded(running, limitMs));
  } finally {
    await running.stop();
  }
}

/** Times the work alone, on a loaded graph, in a process that has done no other kind of work. */
export function timeCompute(peer: Peer, work: Work, limits: Limits): Promise<Outcome> {
  return withPeer(peer, work, limits.limitMs, async (running) => {
    const run = await loaded(running, limits.limitMs);
    if (peer.warmsUp) await run(Math.min(work.iterations ?? UNCAPPED, WARM_UP_ITERATIONS));
    const ms: number[] = [];
    try {
      while (ms.length < limits.runs && sum(ms) < limits.enoughMs) ms.push(await run(work.iterations));
    } catch (error) {
      // Once a run has finished, "more than the limit" would be untrue.
      if (!(error instanceof OverLimit) || ms.length === 0) throw error;
    }
    return ms;
  });
}

/** Times whole processes, from their start until the answer is written. */
export async function timeFileToResults(peer: Peer, work: Work, limits: Limits): Promise<Outcome> {
  const all: Outcome = { ms: [], peakBytes: [] };
  while (all.ms.length < limits.runs && sum(all.ms) < limits.enoughMs) {
    const outcome = await withPeer(peer, work, limits.limitMs, async (running) => {
      running.writeLine(String(work.iterations ?? UNCAPPED));
      await running.readLine(limits.limitMs);
      await running.readLine(limits.limitMs - running.elapsedMs);
      return [running.elapsedMs];
    });
    if (outcome.ms.length === 0) return all.ms.length > 0 ? all : outcome;
    all.ms.push(...outcome.ms);
    all.peakBytes.push(...outcome.peakBytes);
  }
  return all;
}

function start(peer: Peer, { name, graph }: Work): WatchedProcess {
  return new WatchedProcess([...peer.command(), graph.path, name, `${graph.source}`, answerOf(peer)]);
}

async function loaded(running: WatchedProcess, limitMs: number): Promise<RunPeer> {
  // Slow loading says nothing about compute time, so it must not pass for a run over its limit.
  await running.readLine(LOAD_LIMIT_MS).catch((error) => Promise.reject(new Error(error.message)));
  return async (iterations = UNCAPPED) => {
    running.writeLine(String(iterations));
    return Number(await running.readLine(limitMs));
  };
}

async function withPeer(
  peer: Peer,
  work: Work,
  limitMs: number,
  time: (running: WatchedProcess) => Promise<number[]>,
): Promise<Outcome> {
  const running = start(peer, work);
  try {
    return { ms: await time(running), peakBytes: [running.peakBytes] };
  } catch (error) {
    const unfinished = { ms: [], peakBytes: [] };
    if (error instanceof OverLimit) return { ...unfinished, overLimitMs: limitMs };
    if (running.errors.includes('OutOfMemoryError'))
      return { ...unfinished, outOfMemoryMs: running.elapsedMs };
    throw error;
  } finally {
    await running.stop();
  }
}
