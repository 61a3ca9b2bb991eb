import { builtinJob } from '../../algorithms/catalog';
import type { JobFunction } from '../../shared/api/job';
import { ClusterError } from '../../shared/errors';
import type { JobSpec__Output } from '../../shared/rpc/generated/superstep/v1/JobSpec';
import type { BlobStore } from '../../shared/store/blob-store';
import { openStore } from '../../shared/store/open';
import { openUpload } from '../../shared/store/uploads';
import { Checkpoints } from './checkpoint/checkpoints';
import { Debugging } from '../engine/debug/debugging';
import { Exchange } from '../exchange/exchange';
import { Peers } from '../exchange/peers';
import { LazyGraph } from '../operators/graph';
import { findsMissing } from '../operators/lookup';
import { Runtime } from '../operators/runtime';
import { openDestination } from './output/destination';
import { ResultWriter } from './output/result';
import { showId } from '../engine/blame';
import { captureConsole } from './console';
import { evaluateJobFile } from './job-file';
import type { MasterLink } from './master-link';
import { tameRandomness } from './randomness';
import { startFromInput } from './start';
import type { TaskOrder } from './task-order';

/** One worker's part in one epoch of a job, from hello to the last barrier. */
export async function runTask(order: TaskOrder, master: MasterLink): Promise<void> {
  const peers = new Peers(order);
  const [begin, store] = await Promise.all([
    peers.serve().then((address) => master.hello(address)),
    openStore(order.store),
  ]);
  const spec = begin.spec!;
  const self = begin.members.findIndex(({ worker }) => worker === order.worker);
  const links = peers.connect(begin.members, self, {
    onBroken: (peer, reason) =>
      void master.fail(new ClusterError(`the link to ${peer} broke: ${reason}`), peer),
    onStalled: (waitingFor) => master.send({ stalled: { waitingFor } }),
  });
  const exchange = new Exchange(begin.holders, self, links);
  const held = exchange.partitions.map(({ number }) => number);
  const checkpoints = new Checkpoints(store, order, held);
  const debugging = new Debugging(spec, master);
  const { memoryBudgetBytes } = begin;
  const workerBudgetBytes = memoryBudgetBytes / begin.members.length;
  const surroundings = { exchange, master, checkpoints, debugging, memoryBudgetBytes, workerBudgetBytes };

  // A broken job file or output folder should show before a long load, not after it.
  const reportDroppedOutput = captureConsole(master);
  const watchRandomness = tameRandomness(order.job);
  const job = await jobFunction(spec, store);
  const destination = await openDestination(spec.output, store, order);
  master.beforeFinalFailure = () => destination.abandon();

  const runtime = new Runtime(
    surroundings,
    begin.checkpoint.length > 0
      ? await checkpoints.restore(begin.checkpoint)
      : await startFromInput(surroundings, spec, store, order),
  );
  watchRandomness(runtime);
  for (const id of spec.traceVertices.filter((traced) => findsMissing(runtime, traced)))
    master.note('warning', `the vertex ${showId(id)} is not in the graph, so it has no trace`);
  const result = await job(
    new LazyGraph(runtime, ...runtime.inputStages()),
    Object.freeze({ ...spec.params }),
  );
  const finished = await new ResultWriter(runtime, destination, order.epoch).write(result);
  reportDroppedOutput();
  await master.arrive({ finished });
}

async function jobFunction(
  { algorithm, jobFile, params }: JobSpec__Output,
  store: BlobStore,
): Promise<JobFunction> {
  if (!jobFile) return builtinJob(algorithm!, params);
  const upload = await openUpload(store, jobFile);
  return evaluateJobFile((await upload.read(0, upload.size)).toString());
}
