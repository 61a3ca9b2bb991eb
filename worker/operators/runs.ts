import { EDGE_LAYOUTS } from '../../shared/api/blocks';
import type { ComputeOptions, PregelOptions, RunOptions, RunSummary } from '../../shared/api/pregel';
import { JobError } from '../../shared/errors';
import { copyValue } from '../../shared/values/copy';
import { BlockProgram, type AnyBlockOptions } from '../engine/blocks/block-program';
import type { Callbacks } from '../engine/debug/observer';
import { callbackKey } from '../engine/kernels/specialize';
import type { Edges } from '../storage/edges';
import { repartition } from '../engine/partition/reshape';
import type { IndexedPartition } from '../engine/partition/indexed';
import type { Vertices } from '../storage/vertices';
import { ComputeProgram } from '../engine/compute';
import type { Aggregated, Aggregators } from '../engine/context';
import { PregelProgram } from '../engine/pregel';
import type { Program } from '../engine/program';
import { effectsOf } from '../compiler/effects';
import { passesOnMissingResult } from '../compiler/missing-result';
import { propertiesTaken, readsOf } from '../compiler/reads';
import { mayEndWithoutReturn } from '../compiler/signature';
import { runSupersteps, type RunPlan } from '../engine/run';
import {
  checkChoice,
  checkCount,
  checkFunction,
  checkOptionalReturning,
  checkReturning,
  checkOptionNames,
  wrongArgument,
} from './arguments';
import type { Runtime } from './runtime';
import type { Stage } from './stages';

/** It has edges if the run has changed them. */
export type RunResult = Vertices & { edges?: Edges; summary: RunSummary<Aggregated> };

type Inputs = [Stage<Vertices>, Stage<Edges>];
type Given<Names extends keyof Callbacks> = Required<Pick<Callbacks, Names>>;

const RUN_OPTIONS = ['maxIterations', 'aggregators', 'stopWhen'];
const PREGEL_OPTIONS = ['initialMsg', 'defaultMsg', 'activeDirection', 'vprog', 'sendMsg', 'mergeMsg'];
const MUTATORS = ['addEdge', 'removeEdges', 'addVertex', 'remove'];
const BLOCK_OPTIONS = ['layout', 'attrs', 'mergeAttrs', 'prepare', 'start', 'steps', 'finish'];

export function pregelStage(
  runtime: Runtime,
  inputs: Inputs,
  options: PregelOptions<unknown, unknown, unknown, Aggregated>,
): Stage<RunResult> {
  checkOptionNames('pregel', [...PREGEL_OPTIONS, ...RUN_OPTIONS], options);
  const { vprog, sendMsg, mergeMsg, initialMsg, defaultMsg, activeDirection = 'either' } = options;
  checkFunction('vprog', vprog);
  checkFunction('sendMsg', sendMsg);
  checkReturning(runtime, 'mergeMsg', mergeMsg);
  checkChoice('activeDirection', ['out', 'in', 'either', 'both'], activeDirection);
  if (!('initialMsg' in options))
    throw new JobError('pregel needs initialMsg, which vprog gets in superstep 0');
  const run = runPlan(runtime, options);
  if (defaultMsg !== undefined && run.maxIterations === Infinity && !run.stopWhen) {
    throw new JobError(
      'with defaultMsg every vertex stays active, so pregel needs maxIterations or stopWhen',
    );
  }
  const plan = {
    ...runtime.debugging.observe(
      { vprog, sendMsg, merge: mergeMsg } as Given<'vprog' | 'sendMsg' | 'merge'>,
      true,
    ),
    key: callbackKey(sendMsg, mergeMsg),
    name: 'mergeMsg',
    reads: readsOf(sendMsg),
    mayChange: effectsOf(sendMsg).mayChange,
    onNoReturn: (where: string) => warnOfNoReturn(runtime, vprog, where),
    initialMsg: copyValue(initialMsg),
    defaultMsg: copyValue(defaultMsg),
    direction: activeDirection,
    aggregators: run.aggregators,
  };
  const details = ['pregel', activeDirection, initialMsg, defaultMsg];
  return runStage(runtime, details, inputs, run, (...parts) => new PregelProgram(...parts, plan));
}

function warnOfNoReturn({ debugging, recomputing }: Runtime, vprog: unknown, where: string): void {
  if (recomputing) return;
  const isOwnSlip = mayEndWithoutReturn(vprog);
  if (!isOwnSlip && !passesOnMissingResult(vprog)) return;
  const advice = isOwnSlip
    ? 'return the new value, even after changing attr in place'
    : 'it returns the result of a function that has no `return`';
  debugging.warnOnce('no return', `vprog returned nothing${where}, so the value is now undefined: ${advice}`);
}

type AnyComputeOptions = ComputeOptions<unknown, unknown, unknown, Aggregated>;

/** A job that release 0.1.0 began cannot, and must build the operators that it built there. */
export function mayMutate({ history }: Runtime, options: AnyComputeOptions | undefined): boolean {
  return (
    !history.beganInPregel &&
    (propertiesTaken(options?.compute)?.some((name) => MUTATORS.includes(name)) ?? true)
  );
}

export function computeStage(
  runtime: Runtime,
  [vertices, edges]: Inputs,
  options: AnyComputeOptions,
  mutates: boolean,
): Stage<RunResult> {
  checkOptionNames('compute', ['compute', 'combiner', ...RUN_OPTIONS], options);
  const { compute, combiner } = options;
  checkFunction('compute', compute);
  checkOptionalReturning(runtime, 'combiner', combiner);
  const run = runPlan(runtime, options);
  const plan = {
    ...runtime.debugging.observe({ compute, merge: combiner } as Given<'compute'>, true),
    key: callbackKey(compute, combiner),
    name: 'combiner',
    mutates,
    aggregators: run.aggregators,
  };
  const inputs: Inputs = [vertices, bySource(runtime, edges)];
  return runStage(runtime, ['compute'], inputs, run, (...parts) => new ComputeProgram(...parts, plan));
}

export function blocksStage(runtime: Runtime, inputs: Inputs, options: AnyBlockOptions): Stage<RunResult> {
  checkOptionNames('blocks', [...BLOCK_OPTIONS, ...RUN_OPTIONS], options);
  const { layout = 'stored', attrs = false, mergeAttrs, prepare, start, steps, finish } = options;
  checkChoice('layout', EDGE_LAYOUTS, layout);
  if (typeof attrs !== 'boolean') throw wrongArgument('attrs', 'true or false', attrs);
  if (!Array.isArray(steps)) throw wrongArgument('steps', 'an array of functions', steps);
  // These may be async.
  const callbacks = [['start', start], ...steps.map((step, i) => [`steps[${i}]`, step])];
  for (const [name, callback] of prepare === undefined ? callbacks : [['prepare', prepare], ...callbacks])
    if (typeof callback !== 'function') throw wrongArgument(name as string, 'a function', callback);
  checkFunction('finish', finish);
  checkOptionalReturning(runtime, 'mergeAttrs', mergeAttrs);
  if (mergeAttrs && !(attrs && layout === 'simple'))
    throw new JobError("mergeAttrs needs the options attrs: true and layout: 'simple'");
  const run = runPlan(runtime, options);
  const { debugging } = runtime;
  if (debugging.isTracing)
    debugging.warnOnce(
      'traced blocks',
      'a block program has no trace: only pregel and compute runs are traced',
    );
  const plan = {
    ...{ layout, attrs, mergeAttrs, prepare, start, finish },
    steps: [...steps],
    aggregators: run.aggregators,
    guarded: debugging.runsJobFile,
  };
  const details = ['blocks', layout, steps.length];
  return runStage(runtime, details, inputs, run, (...parts) => new BlockProgram(...parts, plan));
}

function runPlan(
  runtime: Runtime,
  { maxIterations = Infinity, aggregators = {}, stopWhen }: RunOptions<Aggregated>,
): RunPlan {
  checkCount('maxIterations', 1, maxIterations);
  // A hook that only logs has nothing to return.
  if (stopWhen !== undefined) checkFunction('stopWhen', stopWhen);
  const own: Aggregators = {};
  for (const [name, aggregator] of Object.entries(aggregators)) {
    checkReturning(runtime, `the merge of the aggregator "${name}"`, aggregator?.merge);
    own[name] = { initial: copyValue(aggregator.initial), merge: aggregator.merge };
  }
  return { maxIterations, aggregators: own, stopWhen };
}

function runStage(
  runtime: Runtime,
  details: unknown[],
  inputs: Inputs,
  plan: RunPlan,
  program: (...parts: [IndexedPartition, Vertices, Edges]) => Program,
): Stage<RunResult> {
  return runtime.jointStage([...details, plan.maxIterations], inputs, async (parts: [Vertices, Edges][]) => {
    const programs = parts.map(([vertices, edges], i) =>
      program(runtime.numberedAs(runtime.partitions[i], vertices), vertices, edges),
    );
    runtime.programs = programs;
    const summary = await runSupersteps(runtime, programs, plan);
    runtime.programs = [];
    return parts.map(([{ present }], i) => ({
      values: programs[i].finish(summary),
      present,
      ...programs[i].changes,
      summary,
    }));
  });
}

const stagesBySource = new WeakMap<Stage<Edges>, Stage<Edges>>();

/** The edges, each with the owner of its source. Runs over the same edges share them. */
function bySource(runtime: Runtime, edges: Stage<Edges>): Stage<Edges> {
  if (!stagesBySource.has(edges))
    stagesBySource.set(edges, runtime.stage(['bySource'], [edges], placeBySource));
  return stagesBySource.get(edges)!;
}

/** The strategy takes rows as destinations, so with sources as rows it places by source. */
function placeBySource(partition: IndexedPartition, edges: Edges): Edges | Promise<Edges> {
  const strategy = 'EdgePartitionByDestination';
  const placed = edges.flipped && edges.topology.strategy === strategy;
  return placed ? edges : repartition(partition, partition.index, edges, strategy, true);
}
