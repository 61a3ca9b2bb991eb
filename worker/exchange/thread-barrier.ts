import { availableParallelism } from 'node:os';

const ARRIVED = 0;
/** On a cache line of its own, so that arrivals do not disturb the threads that spin on it. */
const GENERATION = 16;
/** About as long as it takes to put a thread to sleep and wake it again. */
const SPIN_MS = 0.05;

/** Holds each of a job process's threads until all have come. */
export class ThreadBarrier {
  static readonly BYTES = 128;
  /** Time spent waiting. */
  waitedMs = 0;
  private readonly cells: Int32Array;
  private readonly spinMs: number;

  /** It uses the first `BYTES` of the memory. */
  constructor(
    memory: SharedArrayBuffer,
    private readonly threads: number,
  ) {
    this.cells = new Int32Array(memory, 0, ThreadBarrier.BYTES / 4);
    // Without a core for each thread, spinning would keep the awaited one from running.
    this.spinMs = threads <= availableParallelism() ? SPIN_MS : 0;
  }

  /** Blocks the thread. What any thread wrote before its call, all can read after theirs. */
  pass(): void {
    const { cells } = this;
    const generation = Atomics.load(cells, GENERATION);
    if (Atomics.add(cells, ARRIVED, 1) === this.threads - 1) {
      Atomics.store(cells, ARRIVED, 0);
      Atomics.add(cells, GENERATION, 1);
      Atomics.notify(cells, GENERATION);
      return;
    }
    const startedAtMs = performance.now();
    // A notice for the generation before may come late, so a wake-up proves nothing.
    while (Atomics.load(cells, GENERATION) === generation) {
      if (performance.now() - startedAtMs >= this.spinMs) Atomics.wait(cells, GENERATION, generation);
    }
    this.waitedMs += performance.now() - startedAtMs;
  }
}
