import { builtinJob, INFO } from '../../../algorithms/catalog';
import { openInput } from '../../../input/open';
import type { JobFunction } from '../../../shared/api/job';
import type { JobSpec__Output } from '../../../shared/rpc/generated/superstep/v1/JobSpec';
import type { BlobStore } from '../../../shared/store/blob-store';
import { openStore } from '../../../shared/store/open';
import { openUpload } from '../../../shared/store/uploads';
import { cached } from '../cache';
import { Checkpoints } from '../checkpoint/checkpoints';
import { Debugging } from '../../engine/debug/debugging';
import { Exchange } from '../../exchange/exchange';
import { Outboxes } from '../../exchange/outboxes';
import { LazyGraph } from '../../operators/graph';
import { findsMissing } from '../../operators/lookup';
import { recallByRerunning } from '../../operators/rerun';
import { Runtime } from '../../operators/runtime';
import { openDestination } from '../output/destination';
import { ResultWriter } from '../output/result';
import { saveGraph } from '../snapshot/save';
import { showId } from '../../engine/blame';
import { captureConsole } from './console';
import { evaluateJobFile } from './job-file';
import type { MainThread } from './main-thread';
import { keepWithinBudget } from './memory';
import { Randomness } from './randomness';
import { warnOfUnawaited, WatchedParams } from './slips';
import { graphInfoJob, infoJob } from './info-job';
import { describeGraph, snapshotOf, startFromGraph, startFromInput } from './start';
import { weightPlanOf } from './weights';
import type { TaskOrder } from '../task-order';
import type { Assignment } from '../messages';

/** Runs the job for one thread's partitions, from its input or checkpoint to the last barrier. */
export async function runJob(assignment: Assignment, master: MainThread): Promise<void> {
  const { order, begin, layout, member, thread, outboxes } = assignment;
  const spec = begin.spec!;
  keepWithinBudget(assignment, master);
  const store = await openStore(order.store);
  const graphStore = order.graphStore ? await openStore(order.graphStore) : store;
  const exchange = new Exchange(layout, member, thread, {
    outboxes: outboxes && new Outboxes(outboxes, thread),
    relay: (parcels) => master.relay(parcels),
  });
  const checkpoints = new Checkpoints(cached(store, order, { copiesFetched: false }), order, [
    ...layout[member][thread],
  ]);
  const debugging = new Debugging(spec, master);
  const { memoryBudgetBytes, threadBudgetBytes } = begin;
  const surroundings = { exchange, master, checkpoints, debugging, memoryBudgetBytes, threadBudgetBytes };

  // A broken job file or output folder should show before a long load, not after it.
  let runtime: Runtime | undefined = undefined;
  const isEcho = () => runtime?.recomputing || (thread > 0 && (runtime?.isInUnison ?? true));
  const reportDroppedOutput = captureConsole(master, isEcho);
  const randomness = new Randomness(order.job);
  const loadJob = () => randomness.whileLoading(() => jobFunction(spec, store, graphStore, order));
  const job = await loadJob();
  const destination = await openDestination(spec.output, store, order, master);
  master.beforeFinalFailure = () => destination.abandon();

  runtime = new Runtime(
    surroundings,
    begin.checkpoint.length > 0
      ? await checkpoints.restore(begin.checkpoint)
      : spec.input!.graph
        ? await startFromGraph(surroundings, spec, graphStore, order)
        : await startFromInput(surroundings, spec, store, order),
  );
  randomness.runtime = runtime;
  const watched = new WatchedParams(spec.params);
  const run = async (job: JobFunction, on: Runtime) => {
    if (spec.view) job = (require('../views/view') as typeof import('../views/view')).withView(job, on, spec);
    const result = await job(new LazyGraph(on, ...on.inputStages()), watched.params);
    const rows = spec.saveAs ? await saveGraph(on, result, spec.saveAs, graphStore, order) : result;
    return new ResultWriter(on, destination, order.epoch, spec).write(rows);
  };
  recallByRerunning(runtime, surroundings, async (rerun) => run(await loadJob(), rerun));
  for (const id of spec.traceVertices.filter((traced) => findsMissing(runtime, traced)))
    master.note('warning', `the vertex ${showId(id)} is not in the graph, so it has no trace`);
  const finished = await run(job, runtime);
  warnOfUnawaited(runtime);
  // A built-in has checked its parameters, and after a recovery the callback that read one may not run again.
  if (spec.jobFile && begin.checkpoint.length === 0) await watched.warnOfUnread(runtime, job);
  reportDroppedOutput();
  await master.arrive({ finished });
}

async function jobFunction(
  spec: JobSpec__Output,
  store: BlobStore,
  graphStore: BlobStore,
  order: TaskOrder,
): Promise<JobFunction> {
  const { algorithm, jobFile } = spec;
  const { locations } = order;
  if (algorithm === INFO.name && spec.input!.graph) {
    const snapshot = await snapshotOf(graphStore, order);
    return graphInfoJob(describeGraph(spec.input!.graph, snapshot), snapshot.weighted);
  }
  if (algorithm === INFO.name) return infoJob(() => openInput(spec.input!, { locations, store }));
  if (!jobFile) return builtinJob(algorithm!, weightPlanOf(spec).params);
  const upload = await openUpload(store, jobFile);
  return evaluateJobFile((await upload.read(0, upload.size)).toString());
}
