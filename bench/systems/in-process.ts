// Runs the engine's tasks in this process, one for each partition, to count what a cluster of that size sends.
// Loading, supersteps, links and encoding are the engine's own; only gRPC and the master are left out.
import type { JobFunction } from '../../shared/api/job';
import type { PartitionStrategy } from '../../shared/api/graph';
import { Checkpoints } from '../../worker/task/checkpoint/checkpoints';
import { Debugging } from '../../worker/engine/debug/debugging';
import { Exchange } from '../../worker/exchange/exchange';
import { Link } from '../../worker/exchange/link';
import { Relay } from '../../worker/exchange/relay';
import { LazyGraph } from '../../worker/operators/graph';
import { Runtime } from '../../worker/operators/runtime';
import type { Barrier, Master } from '../../worker/engine/master';
import { startFromInput } from '../../worker/task/job-thread/start';
import { sum } from './work';

export interface Counts {
  mirrorsPerVertex: number;
  /** What all tasks sent, for each superstep. */
  bytesSent: number[];
}

export async function countInProcess(
  job: JobFunction,
  path: string,
  strategy: PartitionStrategy,
  tasks: number,
): Promise<Counts> {
  const counts: Counts = { mirrorsPerVertex: 0, bytesSent: [] };
  const master = countingMaster(tasks, counts);
  const holders = Array.from({ length: tasks }, (_, task) => task);
  const blank = { src: '', dst: '', weight: '', format: '', encoding: '', idType: '' };
  const spec = {
    input: { ...blank, edges: [path], vertices: [] },
    partitionStrategy: strategy,
    traceVertices: [],
  } as never;
  // The input is a local file and no checkpoint is asked for.
  const noStore = undefined as never;

  await Promise.all(
    linksBetween(holders).map(async (links, self) => {
      const layout = holders.map((partition) => [[partition]]);
      const relay = new Relay(layout, self, links);
      const surroundings = {
        exchange: new Exchange(layout, self, 0, { relay: (parcels) => relay.swap(0, parcels) }),
        master,
        checkpoints: new Checkpoints(noStore, { job: 'count', epoch: 0 }, [self]),
        debugging: new Debugging(spec, master),
        memoryBudgetBytes: tasks * 2 ** 30,
        threadBudgetBytes: 2 ** 30,
      };
      const start = await startFromInput(surroundings, spec, noStore, {
        locations: { localDir: '/' },
      } as never);
      const runtime = new Runtime(surroundings, start);
      await job(new LazyGraph(runtime, ...runtime.inputStages()), {});
    }),
  );
  return counts;
}

function countingMaster(tasks: number, counts: Counts): Master {
  const waiting: { barrier: Barrier; release(answer: object): void }[] = [];
  function releaseAll(): void {
    const arrivals = waiting.splice(0);
    const total = (part: (barrier: Barrier) => unknown) =>
      sum(arrivals.map(({ barrier }) => Number(part(barrier) ?? 0)));
    const { loaded, superstep } = arrivals[0].barrier;
    if (loaded) counts.mirrorsPerVertex = total((b) => b.loaded?.mirrors) / total((b) => b.loaded?.vertices);
    if (superstep) counts.bytesSent.push(total((b) => b.superstep?.time?.bytesSent));
    const activeMessages = total((b) => b.superstep?.activeMessages);
    const stop = superstep?.last || activeMessages + total((b) => b.superstep?.awake) === 0;
    for (const { release } of arrivals) release({ activeMessages, stop });
  }
  return {
    arrive: (barrier: Barrier) =>
      new Promise((release) => waiting.push({ barrier, release }) === tasks && releaseAll()),
    fail: (error: unknown) => Promise.reject(error),
    send() {},
    note() {},
    progress() {},
  } as unknown as Master;
}

function linksBetween(tasks: number[]): Map<number, Link>[] {
  const links = tasks.map(
    (self) => new Map(tasks.filter((peer) => peer !== self).map((peer) => [peer, new Link()])),
  );
  for (const self of tasks) {
    for (const [peer, link] of links[self]) {
      const write = ({ data }: { data: Uint8Array }, written: () => void): void => {
        links[peer].get(self)!.accept({ data: Buffer.from(data) });
        written();
      };
      link.attach({ write } as never);
    }
  }
  return links;
}
