import { availableParallelism, totalmem } from 'node:os';

const MIB = 2 ** 20;
/** What the engine's own code needs, however small the budget. */
const SMALLEST_HEAP_MIB = 128;

export interface Machine {
  memoryBytes: number;
  /** The limit of the container or cgroup; 0, or above `memoryBytes`, when there is none. */
  limitBytes: number;
  cores: number;
}

function thisMachine(): Machine {
  return {
    memoryBytes: totalmem(),
    limitBytes: process.constrainedMemory() ?? 0,
    cores: availableParallelism(),
  };
}

/**
 * A container is taken to be Superstep's alone and to hold one worker. A bare machine is taken to have other
 * work too, and one thread of some worker for each core.
 */
export function defaultMemoryBudget(workers?: number, threads = 1, machine = thisMachine()): number {
  const { memoryBytes, limitBytes, cores } = machine;
  const isLimited = limitBytes > 0 && limitBytes < memoryBytes;
  return Math.floor(
    isLimited
      ? (0.75 * limitBytes) / (workers ?? 1)
      : (0.5 * memoryBytes) / (workers ?? Math.max(1, cores / threads)),
  );
}

export function heapLimitMib(budgetBytes: number): number {
  return Math.max(SMALLEST_HEAP_MIB, Math.floor(budgetBytes / MIB));
}

/**
 * The C library keeps what a process frees, for later. That saves time, and costs up to about 100 MiB for each thread,
 * which a small budget cannot spare. These settings have it give arrays back at once, down to a block of edges.
 */
export function allocatorSettings(budgetBytes: number, threads: number): NodeJS.ProcessEnv {
  if (budgetBytes >= threads * 1024 * MIB) return {};
  return { MALLOC_MMAP_THRESHOLD_: String(MIB / 16), MALLOC_TRIM_THRESHOLD_: String(MIB) };
}
