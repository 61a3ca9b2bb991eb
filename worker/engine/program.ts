import type { Values } from '../storage/values';
import type { Context } from './context';
import type { Letters, Mailbox } from './mailbox';

/** What a checkpoint holds of one partition between two supersteps. */
export interface ProgramState {
  values: Values;
  letters: Letters;
  awake?: Uint32Array;
}

/** One partition's part in a run of supersteps. */
export interface Program {
  readonly context: Context;
  readonly mailbox: Mailbox;
  /** Starts with the values of the partition's own vertices. */
  readonly values: Values | undefined;
  /** Why the run's callbacks were not compiled to WebAssembly, if they were not. Read when the run ends. */
  readonly slowBecause: string | undefined;
  /** In the last allowed superstep it still counts who would have gone on, so none means that the run converged. */
  readonly countsAtCap: boolean;
  /** Runs the superstep in `context`, and returns how many vertices will run next even without a message. */
  superstep(last: boolean): Promise<number>;
  save(): ProgramState;
  restore(state: ProgramState): void;
  /** Ends the run, and returns the values of the partition's own vertices. */
  finish(): Values;
}
