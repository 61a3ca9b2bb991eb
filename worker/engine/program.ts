import type { SuperstepSummary } from '../../shared/api/pregel';
import type { Values } from '../storage/values';
import type { WholeGraph } from '../storage/vertices';
import type { Aggregated, Context } from './context';
import type { MutatedGraph } from './graphs/mutation';
import type { Letters } from './mailbox';

/** What a checkpoint holds of one partition between two supersteps. */
export type ProgramState = VertexState | BlockState;

/** Of `pregel` and `compute`. */
export interface VertexState {
  values: Values;
  letters: Letters;
  awake?: Uint32Array;
  /** The graph as `compute` has changed it. It has the same values. */
  mutated?: MutatedGraph;
}

export interface BlockState {
  /** Which of the program's steps runs next. */
  step: number;
  state: unknown;
}

/** What one partition leaves to the next superstep. A run ends when both are 0 everywhere. */
export interface Left {
  /** Vertices with a message, or the count that a block program's step returned. */
  waiting: number;
  /** What will run even without a message. */
  awake: number;
  /** The name of the block program's step that ran. */
  step?: string;
}

/** How a run's callbacks were run. */
export interface Path {
  path: 'compiled' | 'javascript' | 'blocks';
  /** Why they were not compiled to WebAssembly. */
  reason?: string;
}

/** One partition's part in a run of supersteps. */
export interface Program<State extends ProgramState = ProgramState> {
  readonly context: Context;
  /** About how much `save` would give. */
  readonly stateBytes: number;
  /** Read when the run ends. */
  readonly path: Path;
  /** In the last allowed superstep it still counts who would have gone on, so none means that the run converged. */
  readonly countsAtCap: boolean;
  /** A callback of a block program is running, and is not waiting for an exchange. */
  readonly isInCallback?: boolean;
  /** What the run has made of the graph, if it has changed more than values. */
  readonly changes?: Omit<WholeGraph, 'values'>;
  /** Runs the superstep in `context`. */
  superstep(last: boolean): Promise<Left>;
  save(): State;
  restore(state: State): void | Promise<void>;
  /** Ends the run, and returns the values of the partition's own vertices. */
  finish(last: SuperstepSummary<Aggregated>): Values;
}
