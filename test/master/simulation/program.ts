import { mix } from './timeline';

/**
 * A simulated job. Each partition holds one number, and each step makes it from all the numbers before. So a step
 * that is skipped, repeated or fed from a mixed checkpoint changes the result.
 */
export interface Program {
  steps: Step[];
  /** The step at which the job's own code throws. */
  throwsAt?: number;
}

export interface Step {
  ms: number;
  /** Unset for an action. */
  superstep?: { run: number; superstep: number; last: boolean };
}

export function nextValue(values: number[], partition: number, step: number): number {
  return values.reduce((hash, value) => mix(hash + value), mix(partition * 1000 + step + 1));
}

/** What the job gives with no cluster and no faults. */
export function expectedResult({ steps }: Program, partitions: number): number[] {
  let values = Array.from({ length: partitions }, (_, partition) => partition);
  for (const step of steps.keys()) values = values.map((_, partition) => nextValue(values, partition, step));
  return values;
}
