import assert from 'node:assert/strict';
import { DEFAULT_LIMITS } from '../../../master/limits';
import { hasEnded, type JobRecord } from '../../../master/machine/record';
import type { JobSpec } from '../../../master/messages';
import { checkpointFolder, resultFolder } from '../../../shared/store/blob-store';
import { specOf } from '../messages';
import { expectedResult, type Program, type Step } from './program';
import { Timeline } from './timeline';
import { HAND_OVER_MS } from './worker';
import { World } from './world';

const STORM_MS = 20_000;
const HEALED_LIMIT_MS = 900_000;
/** Long enough for the last frozen process to wake up and do its worst. */
const AFTERMATH_MS = 35_000;

type Fault = (world: World, time: Timeline) => void;

const liveTasks = (world: World) => [...world.tasks.values()].filter(({ alive }) => alive);

/** These alone must cause no recovery, unless a step outlasts a worker's patience. */
const GENTLE_FAULTS: Record<string, Fault> = {
  'a worker joins': (world) => world.addWorker(),
  'a worker hands over': (world, time) =>
    world.workers.length && world.terminateWorker(time.pick(world.workers)),
  'all workers are replaced, one by one': (world, time) =>
    world.workers.forEach((worker) =>
      time.after(time.between(0, 3000), () => {
        if (!world.workers.includes(worker)) return;
        world.addWorker();
        world.terminateWorker(worker);
      }),
    ),
};

const FAULTS: Record<string, Fault> = {
  ...GENTLE_FAULTS,
  'a worker crashes': (world, time) =>
    world.workers.length && world.removeWorker(time.pick(world.workers), false),
  'a worker leaves without handing over': (world, time) =>
    world.workers.length && world.removeWorker(time.pick(world.workers), true),
  'all workers crash': (world) => world.workers.forEach((worker) => world.removeWorker(worker, false)),
  'a worker freezes': (world, time) => time.pick(world.workers)?.freeze(time.between(100, 15_000)),
  'a job process is killed': (world, time) => time.pick(liveTasks(world))?.die(true),
  'a job process loses Redis': (world, time) => time.pick(liveTasks(world))?.fail('cluster', 'REMEDY_RETRY'),
  'a link is cut one way': (world, time) => world.cut(time.pick(world.workers), time.pick(world.workers)),
  'the master crashes': (world) => world.crashMaster(),
  'the master freezes': (world) => world.freezeMaster(),
  'the master is struck between writes': (world) => (world.fragility = 0.05),
  'the network turns slow': (world) => (world.slowness = 0.02),
  'the store is away': ({ store }, time) => (store.awayUntilMs = time.nowMs + time.between(100, 10_000)),
  'the store is full': ({ store }, time) => (store.fullUntilMs = time.nowMs + time.between(100, 2000)),
  "a worker's disk is wiped": (world, time) => time.pick(world.workers)?.copies.clear(),
  'checkpoints are damaged': ({ store }) => {
    for (const job of store.records.keys()) {
      for (const blob of store.folders.get(checkpointFolder(job))?.values() ?? []) blob.damaged = true;
    }
  },
  'messages are repeated for a while': (world, time) => {
    for (let i = 0; i < 100; i++) {
      time.after(time.between(0, 5000), () => {
        const event = time.pick(time.chance(0.5) ? world.delivered : world.delivered.slice(-4));
        const { leader } = world;
        if (event) leader.run(() => leader.handle(event));
      });
    }
  },
};

export interface Tally {
  jobs: number;
  succeeded: number;
  faults: number;
  recoveries: number;
  resumedFromCheckpoint: number;
  takeovers: number;
  handOvers: number;
  growths: number;
}

/** Runs a few jobs through one seed's faults, heals the cluster, and throws if anything went wrong. */
export function runSchedule(seed: number, log: (line: string) => void = () => {}): Tally {
  const time = new Timeline(seed);
  // With retries to spare, a job that fails without a fault of its own is the master's mistake.
  const world = new World(time, { ...DEFAULT_LIMITS, maxRunningJobs: time.between(1, 2), maxRetries: 1000 });
  const workers = time.between(1, 4);
  world.heal(workers);

  const jobs = time.between(1, 3);
  const accepted = new Set<string>();
  const cancelled = new Set<string>();
  for (let i = 0; i < jobs; i++) {
    const spec = randomSpec(world, workers);
    time.after(time.between(0, STORM_MS / 4), () => submit(world, spec, accepted));
    if (!time.chance(0.1)) continue;
    cancelled.add(spec.name);
    time.after(time.between(0, STORM_MS), () => cancel(world, spec));
  }

  const faults = time.between(0, 16);
  const isGentle = faults === 0 || time.chance(0.2);
  for (let i = 0; i < faults; i++) {
    const [name, strike] = time.pick(Object.entries(isGentle ? GENTLE_FAULTS : FAULTS));
    time.after(time.between(0, STORM_MS), () => {
      log(`${time.nowMs} ms: ${name}`);
      strike(world, time);
    });
  }
  time.runFor(STORM_MS);
  world.heal(workers);

  const records = (): JobRecord[] => [...world.store.records.values()];
  const isDone = (): boolean => accepted.size === jobs && records().every(({ job }) => hasEnded(job));
  for (let ms = 0; !isDone(); ms += 1000) {
    assert(ms < HEALED_LIMIT_MS, 'a job hangs in a healthy cluster');
    time.runFor(1000);
  }
  time.runFor(faults > 0 ? AFTERMATH_MS : 1000);

  assert.equal(records().length, jobs, 'an accepted job was lost');
  assert.equal(liveTasks(world).length, 0, 'a job process outlived its job');
  for (const record of records()) checkOutcome(world, record, cancelled.has(record.requestId));
  const recoveries = records().flatMap(({ job }) => job.recoveries);
  const moves = records().flatMap(({ job }) => job.moves);
  if (isGentle && world.lateHandOvers > 0) {
    const steps = [...world.programs.values()].flatMap((program) => program.steps);
    assert(
      steps.some(({ ms }) => ms > HAND_OVER_MS),
      'a worker was not let go in time',
    );
  } else if (isGentle) {
    assert.deepEqual(recoveries, [], 'a healthy cluster recovered from something');
  }
  return {
    jobs,
    succeeded: records().filter(({ job }) => job.state === 'JOB_STATE_SUCCEEDED').length,
    faults,
    recoveries: recoveries.length,
    resumedFromCheckpoint: recoveries.filter(({ resumedFrom }) => resumedFrom > 0).length,
    takeovers: world.store.token - 1,
    handOvers: moves.filter(({ reason }) => reason.endsWith('handed over')).length,
    growths: moves.filter(({ reason }) => reason.endsWith('took a share')).length,
  };
}

function randomSpec(world: World, workers: number): JobSpec {
  const { time } = world;
  const steps: Step[] = [];
  const stepMs = (): number => (time.chance(0.01) ? 40_000 : 800);
  for (let run = 0, runs = time.between(1, 3); run < runs; run++) {
    if (time.chance(0.5)) steps.push({ ms: stepMs() });
    for (let superstep = 0, last = time.between(0, 12); superstep <= last; superstep++) {
      steps.push({ ms: stepMs(), superstep: { run, superstep, last: superstep === last } });
    }
  }
  const program: Program = {
    steps,
    throwsAt: time.chance(0.1) ? time.between(0, steps.length - 1) : undefined,
  };
  const name = world.newId('request');
  world.programs.set(name, program);
  // A named graph reaches the machine as an input with a partition count of its own.
  const onGraph = time.chance(0.3) && {
    input: { ...specOf().input!, edges: [], graph: 'named' },
    partitions: time.between(1, 6),
  };
  return specOf({
    name,
    workers: time.between(0, workers),
    partitions: time.between(0, 6),
    ...onGraph,
    checkpointEvery: time.pick([0, 0, 0, 1, 2, 3, 4, 1, 2, 1000]),
    timeoutSeconds: time.chance(0.1) ? time.between(1, 60) : 0,
  });
}

/** Tries again each second until a master confirms, as a client does. */
function submit(world: World, spec: JobSpec, accepted: Set<string>): void {
  if (accepted.has(spec.name)) return;
  const { leader } = world;
  const event = { type: 'submitted', job: world.newId('job'), requestId: spec.name, spec } as const;
  leader.run(() => leader.handle(event, () => accepted.add(spec.name)));
  world.time.after(1000, () => submit(world, spec, accepted));
}

function cancel({ leader, store }: World, spec: JobSpec): void {
  const record = [...store.records.values()].find(({ requestId }) => requestId === spec.name);
  if (record) leader.run(() => leader.handle({ type: 'cancelled', job: record.job.id }));
}

function checkOutcome(
  { programs, store }: World,
  { job, spec, resultBlobs }: JobRecord,
  cancelled: boolean,
): void {
  const program = programs.get(spec.name)!;
  assert(!store.folders.get(checkpointFolder(job.id))?.size, 'a checkpoint outlived its job');
  const stored = store.folders.get(resultFolder(job.id)) ?? new Map();
  if (job.failure) {
    const deserved = {
      cancelled,
      timeout: spec.timeoutSeconds > 0,
      job: program.throwsAt !== undefined,
      cluster: store.refused.has(job.id),
    };
    assert(deserved[job.failure.kind as keyof typeof deserved], `a job failed: ${job.failure.message}`);
    return assert.equal(stored.size, 0, 'a failed job left a partial result');
  }
  assert.equal(program.throwsAt, undefined, 'a job that throws succeeded');
  const result: number[] = [];
  for (const name of resultBlobs) {
    assert(stored.has(name), 'a part of the result is missing');
    for (const [partition, value] of stored.get(name).values) result[partition] = value;
  }
  assert.deepEqual(result, expectedResult(program, job.partitions), 'the result is wrong');
  assert.equal(
    job.supersteps,
    program.steps.filter(({ superstep }) => superstep).length,
    'supersteps miscounted',
  );
}
