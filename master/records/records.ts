import type { JobRecord } from '../machine/record';
import type { WatchEvent } from '../view';

/** The master's durable state, for one term as leader. Writes are made one at a time. */
export interface Records {
  /** Aborted when the term is over. From then on writes fail. */
  readonly lost: AbortSignal;
  load(): Promise<JobRecord[]>;
  history(job: string): Promise<WatchEvent[]>;
  /** In one step: stores the record, adds the events to the job's history, and cuts that to its newest. */
  save(record: JobRecord, events: WatchEvent[], historyLength: number): Promise<void>;
  delete(job: string): Promise<void>;

  /** Ends the term. */
  release(): Promise<void>;
}

/** Where a master's terms come from. */
export interface Election {
  /** Starts a term, unless another master leads. */
  tryToLead(): Promise<Records | undefined>;
  close(): void;
}
