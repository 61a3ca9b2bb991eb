import type { Arrive } from '../../shared/rpc/generated/superstep/cluster/v1/Arrive';
import type { Release__Output } from '../../shared/rpc/generated/superstep/cluster/v1/Release';
import type { RunRequest } from '../../shared/rpc/generated/superstep/cluster/v1/RunRequest';

export type Barrier = Omit<Arrive, 'sequence' | 'unsavedBytes' | 'passedAfterMs' | 'barrier'>;
export type Release = Pick<Release__Output, 'activeMessages' | 'awake' | 'stop' | 'checkpoint'>;

/** The master, as a job thread sees it. */
export interface Master {
  /** Resolves once every thread of every worker has reached the barrier. */
  arrive(barrier: Barrier, unsavedBytes?: number): Promise<Release>;
  send(news: Pick<RunRequest, 'trace' | 'runEnded'>): void;
  /** A worker makes one note on a topic, however many of its threads do. */
  note(kind: 'info' | 'warning' | 'log', text: string, topic?: string): void;
  /** This thread's share. */
  progress(phase: 'loading' | 'writing', done: number, total: number): void;
  /** Reports the first failure. It never resolves: the thread has nothing left to do but be stopped. */
  fail(error: unknown): Promise<never>;
}
