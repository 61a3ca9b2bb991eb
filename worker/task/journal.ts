import type { SuperstepEnded } from '../../shared/rpc/generated/superstep/cluster/v1/SuperstepEnded';
import type { Arrival } from './messages';

/** More than the master lets a task pass between two waits, unless aggregators take up the room. */
const JOURNAL_BYTES = 2 ** 18;
const NUMBERS = 12;

export function journalMemory(): SharedArrayBuffer {
  return new SharedArrayBuffer(JOURNAL_BYTES);
}

/**
 * The supersteps that one job thread has passed without waiting for the master. The thread writes, and the main
 * thread reads now and then: a message for each would cost more than a short superstep does, and messages held back
 * for a batch would never be sent by a thread that hangs.
 *
 * After the count of the cells in use, each entry is a row of numbers and then two texts: the step and the aggregators.
 */
export class Journal {
  private readonly used: Int32Array;
  private readonly cells: Float64Array;
  private readonly bytes: Buffer;
  private read = 0;

  constructor(memory: SharedArrayBuffer) {
    this.used = new Int32Array(memory, 0, 1);
    this.cells = new Float64Array(memory, 8);
    this.bytes = Buffer.from(memory, 8);
  }

  hasRoomFor({ step, aggregatorsJson }: SuperstepEnded): boolean {
    const textCells = Math.ceil((3 * (step!.length + aggregatorsJson!.length)) / 8);
    return this.used[0] + NUMBERS + textCells <= this.cells.length;
  }

  write(report: SuperstepEnded, unsavedBytes: number, passedAfterMs: number): void {
    const { run, superstep, activeMessages, awake, last, time, step, aggregatorsJson } = report;
    const text = step! + aggregatorsJson!;
    const at = this.used[0];
    const textBytes = text ? this.bytes.write(text, 8 * (at + NUMBERS)) : 0;
    const counts = [
      run,
      superstep,
      activeMessages,
      awake,
      Number(last),
      unsavedBytes,
      textBytes,
      step!.length,
    ];
    const times = [passedAfterMs, time!.computeMs, time!.exchangeMs, time!.waitingMs];
    this.cells.set(counts as number[], at);
    this.cells.set(times as number[], at + counts.length);
    Atomics.store(this.used, 0, at + NUMBERS + Math.ceil(textBytes / 8));
  }

  /** The entries that are new since the last call. */
  take(): Arrival[] {
    const arrivals: Arrival[] = [];
    const { cells } = this;
    for (const used = Atomics.load(this.used, 0); this.read < used;) {
      const next = (): number => cells[this.read++];
      const [run, superstep, activeMessages, awake, last] = [next(), next(), next(), next(), next() === 1];
      const [unsavedBytes, textBytes, stepLength, passedAfterMs] = [next(), next(), next(), next()];
      const time = { computeMs: next(), exchangeMs: next(), waitingMs: next(), bytesSent: 0 };
      const text = this.bytes.toString('utf8', 8 * this.read, 8 * this.read + textBytes);
      const [step, aggregatorsJson] = [text.slice(0, stepLength), text.slice(stepLength)];
      this.read += Math.ceil(textBytes / 8);
      const report = { run, superstep, activeMessages, awake, last, time, step, aggregatorsJson };
      arrivals.push({ superstep: report, unsavedBytes, passedAfterMs });
    }
    return arrivals;
  }

  /** For the reader, while the writer waits for the master. */
  clear(): void {
    this.read = 0;
    Atomics.store(this.used, 0, 0);
  }
}
