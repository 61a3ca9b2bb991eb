import { ThreadBarrier } from './thread-barrier';

/** The most numbers in one sum. They fill a cache line. */
const WIDTH = 8;

export function tallyMemory(threads: number): SharedArrayBuffer {
  return new SharedArrayBuffer(ThreadBarrier.BYTES + 2 * threads * WIDTH * 8);
}

/** Adds up a few counts over the threads of a job process. Like the outboxes, it has two sides, used in turn. */
export class Tally {
  private readonly barrier: ThreadBarrier;
  private readonly cells: Float64Array;
  private side = 0;

  constructor(
    memory: SharedArrayBuffer,
    private readonly self: number,
    private readonly threads: number,
  ) {
    this.barrier = new ThreadBarrier(memory, threads);
    this.cells = new Float64Array(memory, ThreadBarrier.BYTES);
  }

  /** Blocks until every thread has called it, and returns the sum at each position of the list. */
  sums(counts: readonly number[]): number[] {
    const { cells, threads } = this;
    const first = this.side * threads * WIDTH;
    counts.forEach((count, position) => (cells[first + this.self * WIDTH + position] = count));
    this.side ^= 1;
    this.barrier.pass();
    return counts.map((_, position) => {
      let sum = 0;
      for (let thread = 0; thread < threads; thread++) sum += cells[first + thread * WIDTH + position];
      return sum;
    });
  }
}
