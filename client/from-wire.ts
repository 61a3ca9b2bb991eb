import type { StoppedBy } from '../shared/api/pregel';
import { fromFailure } from '../shared/errors';
import type { Job__Output } from '../shared/rpc/generated/superstep/v1/Job';
import type { JobEvent__Output } from '../shared/rpc/generated/superstep/v1/JobEvent';
import type { Move__Output } from '../shared/rpc/generated/superstep/v1/Move';
import type { Recovery__Output } from '../shared/rpc/generated/superstep/v1/Recovery';
import type { ResultShape__Output } from '../shared/rpc/generated/superstep/v1/ResultShape';
import type { TraceStep__Output } from '../shared/rpc/generated/superstep/v1/TraceStep';
import type {
  JobEvent,
  JobState,
  JobStatus,
  MoveReport,
  RecoveryReport,
  RunReport,
  TraceStep,
} from './status';

const dateOf = (ms: number): Date | undefined => (ms ? new Date(ms) : undefined);

export function statusOf(job: Job__Output): JobStatus {
  return {
    id: job.id,
    name: job.name,
    state: job.state.replace('JOB_STATE_', '').toLowerCase() as JobState,
    submittedAt: new Date(job.submittedAtMs),
    startedAt: dateOf(job.startedAtMs),
    endedAt: dateOf(job.endedAtMs),
    error: job.failure ? fromFailure(job.failure) : undefined,
    partitions: job.partitions,
    workers: job.workers,
    threads: job.threads,
    vertices: job.vertices,
    edges: job.edges,
    mirrorsPerVertex: job.mirrorsPerVertex,
    loadMs: job.loadMs,
    computeMs: job.computeMs,
    outputMs: job.outputMs,
    supersteps: job.supersteps,
    stoppedBy: (job.stoppedBy as StoppedBy) || undefined,
    runs: job.runs.map(({ reason, ...run }) => ({ ...run, ...(reason && { reason }) }) as RunReport),
    recoveries: job.recoveries.map(recoveryOf),
    moves: job.moves.map(moveOf),
    result: job.result ? resultOf(job.result) : undefined,
  };
}

export function hasEnded({ state }: JobStatus): boolean {
  return state === 'succeeded' || state === 'failed' || state === 'cancelled';
}

/** `undefined` for a kind of event that a later release added. */
export function eventOf(event: JobEvent__Output): JobEvent | undefined {
  const { job, superstep, checkpoint, recovery, move, note, trace, progress } = event;
  if (job) return { type: 'status', status: statusOf(job) };
  if (superstep) {
    const { aggregatorsJson, step, ...figures } = superstep;
    return {
      type: 'superstep',
      ...figures,
      ...(step && { step }),
      ...(aggregatorsJson && { aggregators: JSON.parse(aggregatorsJson) }),
    };
  }
  if (checkpoint) return { type: 'checkpoint', ...checkpoint };
  if (recovery) return { type: 'recovery', ...recoveryOf(recovery) };
  if (move) return { type: 'move', ...moveOf(move) };
  if (note) return { type: 'note', ...note } as JobEvent;
  if (trace) return { type: 'trace', ...trace, steps: trace.steps.map(traceStepOf) };
  if (progress) return { type: 'progress', ...progress } as JobEvent;
  return undefined;
}

function resultOf({ columnTypes, ...shape }: ResultShape__Output): JobStatus['result'] {
  return { ...shape, ...(columnTypes.length > 0 && { columnTypes }) } as JobStatus['result'];
}

function recoveryOf({ failedAt, resumedFrom, reason, run, ms }: Recovery__Output): RecoveryReport {
  return { failedAt, resumedFrom, reason, run, ms };
}

function moveOf({ run, superstep, reason, ms }: Move__Output): MoveReport {
  return { run, superstep, reason, ms };
}

function traceStepOf({ kind, vertex, src, dst, before, message, after }: TraceStep__Output): TraceStep {
  if (kind === 'edge') return { kind, src, dst, attr: before };
  if (kind === 'send') return { kind, src, dst, vertex, message };
  return { kind: kind as 'vprog' | 'merge', vertex, before, message, after };
}
