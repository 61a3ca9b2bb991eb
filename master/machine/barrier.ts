import type { Arrive, Failure, Superstep } from '../messages';

/** A barrier that every task has reached. */
export interface Barrier {
  kind: Arrive['barrier'];
  /** In the order of the epoch's workers. */
  arrivals: Arrive[];
  workers: string[];
  /** Since the barrier before. */
  ms: number;
}

export function total({ arrivals }: Barrier, share: (arrival: Arrive) => number): number {
  return arrivals.reduce((sum, arrival) => sum + share(arrival), 0);
}

/** Why two tasks cannot both be right, if they are not at the same point in the same job. */
export function disagreement(a: Arrive, b: Arrive): Failure | undefined {
  if (describeArrival(a) !== describeArrival(b)) {
    const message =
      `the job function is not deterministic: one worker reached ${describeArrival(a)} and another ${describeArrival(b)}. ` +
      'Math.random(), the time and local files may not steer it';
    return { kind: 'job', message, stack: '' };
  }
  if (a.opened?.inputFingerprint !== b.opened?.inputFingerprint) {
    const message = 'the workers see different input files: a file is changing, or their data folders differ';
    return { kind: 'input', message, stack: '' };
  }
  return undefined;
}

function describeArrival({ barrier, superstep }: Arrive): string {
  if (superstep) {
    const name = superstep.last ? 'the last allowed superstep' : 'superstep';
    return `${name} ${superstep.superstep} of Pregel run ${superstep.run}`;
  }
  if (barrier === 'action') return 'an action';
  return barrier === 'computed' ? 'the end of the job' : `the barrier "${barrier}"`;
}

export function superstepOf(barrier: Barrier): Superstep {
  const { run, superstep, aggregatorsJson, step } = barrier.arrivals[0].superstep!;
  return {
    run,
    superstep,
    activeMessages: total(barrier, (arrival) => arrival.superstep!.activeMessages),
    ms: barrier.ms,
    bytesSent: total(barrier, (arrival) => arrival.superstep!.time?.bytesSent ?? 0),
    workers: barrier.arrivals.flatMap(({ superstep }, member) =>
      superstep!.time ? { ...superstep!.time, worker: barrier.workers[member] } : [],
    ),
    aggregatorsJson,
    step,
  };
}

export function endsRun({ arrivals }: Barrier): boolean {
  return arrivals.every(
    ({ superstep }) => superstep!.last || superstep!.activeMessages + superstep!.awake === 0,
  );
}
