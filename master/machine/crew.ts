import type { Register } from '../messages';

/** The workers of one epoch, and how a job's partitions are dealt out to them. */
export interface Crew {
  workers: string[];
  /** By worker, the threads that have a partition. */
  threads: number[];
  /** For each partition, its position in `workers`. */
  holders: number[];
  /** Of all those threads together, if each has the smallest share of a worker's budget. */
  memoryBudgetBytes: number;
  /** The smallest heap among them. */
  threadBudgetBytes: number;
}

export function threadsOf(members: Register[]): number {
  return members.reduce((sum, { threads }) => sum + threads, 0);
}

/** Every worker's first thread gets a partition, then every second thread, and so on, and then again from the start. */
export function crewOf(candidates: Register[], partitions: number): Crew {
  const members = candidates.slice(0, partitions);
  const seats = members
    .flatMap(({ threads }, member) => Array.from({ length: threads }, (_, thread) => ({ member, thread })))
    .sort((a, b) => a.thread - b.thread)
    .slice(0, partitions);
  const smallestShare = Math.min(...members.map((each) => each.memoryBudgetBytes / each.threads));
  return {
    workers: members.map(({ worker }) => worker),
    threads: members.map((_, member) => seats.filter((seat) => seat.member === member).length),
    holders: Array.from({ length: partitions }, (_, partition) => seats[partition % seats.length].member),
    memoryBudgetBytes: Math.round(smallestShare * seats.length),
    threadBudgetBytes: Math.min(...members.map(({ threadBudgetBytes }) => threadBudgetBytes)),
  };
}
