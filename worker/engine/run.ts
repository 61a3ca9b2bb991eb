import type { RunSummary, StoppedBy, SuperstepSummary } from '../../shared/api/pregel';
import { JobError } from '../../shared/errors';
import type { WorkerTime } from '../../shared/rpc/generated/superstep/v1/WorkerTime';
import { copyValue } from '../../shared/values/copy';
import { toJson } from '../../shared/values/json';
import { estimateBytes } from '../../shared/values/size';
import { sum, type Exchange } from '../exchange/exchange';
import { blame, during } from './blame';
import { initialTotals, type Aggregated, type Aggregators } from './context';
import type { Debugging } from './debug/debugging';
import type { Barrier, Master, Release } from './master';
import type { Program, ProgramState } from './program';

/** Aggregators are reported with every superstep, so large ones are left out. */
const REPORTED_AGGREGATOR_BYTES = 1024;

export interface RunPlan {
  maxIterations: number;
  aggregators: Aggregators;
  stopWhen?: (summary: SuperstepSummary<Aggregated>) => boolean | 'converged';
}

/** A run between two supersteps. */
export interface RunState {
  ended: SuperstepSummary<Aggregated>;
  /** For each partition that this thread holds. */
  states: ProgramState[];
}

/** What a run needs of the job that it is part of. */
export interface RunHost {
  readonly exchange: Exchange;
  readonly master: Master;
  readonly debugging: Debugging;
  readonly history: {
    /** How many runs have ended. */
    readonly runs: number;
    takeInterruptedRun(): RunState | undefined;
    endRun(stoppedBy: StoppedBy): void;
  };
  arrive(barrier: Barrier, runningBytes: number): Promise<Release>;
  saveCheckpoint(run: RunState): Promise<void>;
  /** Calls code of the job that every thread calls alike. */
  inUnison<T>(call: () => T): T;
}

/** Drives a thread's programs, one for each of its partitions, from barrier to barrier until the run is over. */
export async function runSupersteps(
  runtime: RunHost,
  programs: Program[],
  plan: RunPlan,
): Promise<RunSummary<Aggregated>> {
  const { exchange, history } = runtime;
  const resumed = history.takeInterruptedRun();
  if (resumed) await Promise.all(resumed.states.map((state, i) => programs[i].restore(state)));
  let ended = resumed?.ended;
  let stoppedBy = ended && (await agreeOnHook(runtime, plan, ended));

  while (!ended || !stoppedBy) {
    const superstep = ended ? ended.superstep + 1 : 0;
    const last = superstep === plan.maxIterations;
    const stopwatch = startStopwatch(exchange);
    const earlier = ended?.aggregated ?? initialTotals(plan.aggregators);
    const outcomes = await Promise.all(
      programs.map(async (program, i) => {
        const { context } = program;
        context.superstep = superstep;
        context.aggregated = copyValue(earlier);
        const left = await program.superstep(last);
        const aggregated = await context.totals(exchange.partitions[i]);
        return { ...left, aggregated };
      }),
      // The trace of a superstep that fails is the one most wanted.
    ).finally(() => runtime.debugging.endSuperstep(history.runs, superstep));

    const { aggregated, step = '' } = outcomes[0];
    const report = {
      run: history.runs,
      superstep,
      step,
      last,
      activeMessages: sum(outcomes.map(({ waiting }) => waiting)),
      awake: sum(outcomes.map(({ awake }) => awake)),
      time: stopwatch(),
      aggregatorsJson: reported(aggregated),
    };
    const stateBytes = sum(programs.map((program) => program.stateBytes));
    const release = await runtime.arrive({ superstep: report }, stateBytes);
    ended = { superstep, activeMessages: release.activeMessages, aggregated };
    if (release.checkpoint)
      await runtime.saveCheckpoint({ ended, states: programs.map((each) => each.save()) });

    stoppedBy = await agreeOnHook(runtime, plan, ended);
    if (!release.stop) continue;
    const cutShort = last && (!programs[0].countsAtCap || release.activeMessages + release.awake > 0);
    stoppedBy = cutShort ? (stoppedBy ?? 'maxIterations') : 'converged';
  }
  const { path, reason } = (programs.find((program) => program.path.reason) ?? programs[0]).path;
  runtime.master.send({ runEnded: { run: history.runs, path, reason } });
  history.endRun(stoppedBy);
  return { ...ended, stoppedBy };
}

/** Threads that went separate ways would wait for each other, which looks like a broken link. */
async function agreeOnHook(
  runtime: RunHost,
  plan: RunPlan,
  ended: SuperstepSummary<Aggregated>,
): Promise<StoppedBy | undefined> {
  if (!plan.stopWhen) return undefined;
  const own = runtime.inUnison(() => askHook(plan, ended));
  const [verdicts] = await Promise.all(runtime.exchange.partitions.map((partition) => partition.share(own)));
  if (verdicts.every((verdict) => verdict === own)) return own;
  throw new JobError(
    `stopWhen gave different answers on different workers${during(ended.superstep)}. It must be deterministic; ` +
      'for a time limit, use --timeout',
  );
}

function askHook({ stopWhen }: RunPlan, ended: SuperstepSummary<Aggregated>): StoppedBy | undefined {
  try {
    const verdict = stopWhen?.(copyValue(ended));
    return verdict === 'converged' ? verdict : verdict ? 'hook' : undefined;
  } catch (error) {
    throw blame(error, 'stopWhen', during(ended.superstep));
  }
}

function reported(aggregated: Aggregated): string {
  const shown = Object.entries(aggregated).map(([name, value]) => [
    name,
    estimateBytes(value) <= REPORTED_AGGREGATOR_BYTES ? value : '(too large to show)',
  ]);
  return shown.length === 0 ? '' : toJson(Object.fromEntries(shown));
}

function startStopwatch(exchange: Exchange): () => WorkerTime {
  const { busyMs: busyBeforeMs, waitingMs: waitingBeforeMs, bytesSent } = exchange;
  const startedAtMs = performance.now();
  return () => {
    const exchangeMs = exchange.busyMs - busyBeforeMs;
    const waitingMs = exchange.waitingMs - waitingBeforeMs;
    return {
      computeMs: Math.max(0, performance.now() - startedAtMs - exchangeMs - waitingMs),
      exchangeMs,
      waitingMs,
      bytesSent: exchange.bytesSent - bytesSent,
    };
  };
}
