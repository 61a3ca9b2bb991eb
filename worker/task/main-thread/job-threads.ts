import { writeSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { filesOf } from '../../../shared/precompiled/run';
import type { ToJobThread, ToMainThread } from '../messages';

const THREAD_SCRIPT = filesOf('job-thread').launcher;
const STANDARD_ERROR = 2;

/** A job thread, as the main thread sees it. A thread that ends takes the process along, and the daemon says why. */
export class JobThread {
  /** Runs before the process ends for this thread's sake. */
  beforeExit?: () => Promise<void>;
  private readonly worker: Worker;

  constructor(heapMib: number, libraries: string[]) {
    // Structured messages live for one superstep: a larger young generation lets them die without being copied.
    // A small budget cannot spare it.
    const semiSpaceMib = heapMib < 512 ? 4 : Math.min(64, Math.floor(heapMib / 32));
    const resourceLimits = { maxOldGenerationSizeMb: heapMib, maxYoungGenerationSizeMb: 3 * semiSpaceMib };
    this.worker = new Worker(THREAD_SCRIPT, { resourceLimits, workerData: { libraries } });
    this.worker.on('error', (error) => writeSync(STANDARD_ERROR, `${error?.stack ?? error}\n`));
    this.worker.on('exit', async (status) => {
      await this.beforeExit?.();
      process.exit(status);
    });
  }

  /** Takes the place of an earlier task's listener. */
  listen(listener: (message: ToMainThread) => void): void {
    this.worker.removeAllListeners('message').on('message', listener);
  }

  tell(message: ToJobThread, moved?: ArrayBuffer[]): void {
    this.worker.postMessage(message, moved);
  }

  /** For a thread that the job has no partition for. */
  dismiss(): void {
    void this.worker.removeAllListeners('exit').terminate();
  }
}

export function startJobThreads(count: number, heapMib: number, libraries: string[]): JobThread[] {
  return Array.from({ length: count }, () => new JobThread(heapMib, libraries));
}
