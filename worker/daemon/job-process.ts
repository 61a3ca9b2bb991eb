import { spawn, type ChildProcess } from 'node:child_process';
import type { Readable } from 'node:stream';
import type { Logger } from '../../shared/log';
import { READY_AGAIN, type TaskOrder } from '../task/task-order';
import type { Ending } from './cause';
import type { MemoryWatch } from './memory-watch';
import { SilenceWatch } from './silence';

/** The first beat needs the process to have loaded its code, which on a crowded machine takes long. */
const START_LIMIT_MS = 60_000;
/** A process that the job started may hold the pipes open after the job process is gone. */
const LAST_WORDS_WAIT_MS = 250;
const LAST_WORDS_LENGTH = 16 * 1024;

export interface JobProcessSettings {
  /** The script and its arguments. */
  args: string[];
  env: NodeJS.ProcessEnv;
  silenceMs: number;
  logger: Logger;
}

/** A child that loads the engine and then waits for an order. It kills itself when the daemon is gone. */
export class JobProcess {
  readonly ended: Promise<Ending>;
  private readonly child: ChildProcess;
  private readonly ending: Ending = { status: null, signal: null, lastWords: '' };

  constructor({ args, env, silenceMs, logger }: JobProcessSettings, memory?: MemoryWatch) {
    const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'pipe', 'ipc', 'pipe'] });
    this.child = child;
    const { ending } = this;

    const watch = new SilenceWatch(Math.max(START_LIMIT_MS, silenceMs), (quietMs) => {
      ending.frozenMs = quietMs;
      child.kill('SIGKILL');
    });

    // A spawn that fails for lack of descriptors has no pipes.
    const [, stdout, stderr, , pulse] = (child.stdio ?? []) as (Readable | undefined)[];
    const log = (text: string): void => logger.info({ jobPid: child.pid, text }, 'a job process wrote');
    stdout?.setEncoding('utf8').on('data', log);
    stderr?.setEncoding('utf8').on('data', (text: string) => {
      ending.lastWords = (ending.lastWords + text).slice(-LAST_WORDS_LENGTH);
      log(text);
    });
    // The main thread of the job process beats on this pipe, however busy the job is.
    pulse?.on('data', () => watch.heard(silenceMs));
    // A broken pipe shows again as the process's exit or silence.
    for (const pipe of [stdout, stderr, pulse]) pipe?.on('error', () => {});

    this.ended = new Promise((resolve) => {
      let lastWordsTimer: NodeJS.Timeout | undefined;
      const settle = (): void => {
        watch.stop();
        clearTimeout(lastWordsTimer);
        for (const pipe of [stdout, stderr, pulse]) pipe?.destroy();
        resolve(ending);
      };
      child.on('error', (error) => {
        if (child.pid !== undefined) return;
        ending.startError = error;
        settle();
      });
      child.once('exit', (status, signal) => {
        watch.stop();
        Object.assign(ending, { status, signal });
        if (signal === 'SIGKILL' && !child.killed) ending.lackedMemory = memory?.claimKill();
        lastWordsTimer = setTimeout(settle, LAST_WORDS_WAIT_MS);
      });
      child.once('close', settle);
    });
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  get isAlive(): boolean {
    return this.child.connected && !this.child.killed;
  }

  give(order: TaskOrder, onReadyAgain: () => void): void {
    if (order.mayStay) this.child.once('message', (message) => message === READY_AGAIN && onReadyAgain());
    // If it cannot be sent, the process has ended, and `ended` says why.
    if (this.child.connected) this.child.send(order, () => {});
  }

  killForLackOfMemory(): void {
    this.ending.lackedMemory = true;
    void this.kill();
  }

  /** SIGKILL, because an endless loop or a frozen process heeds nothing else, and a task has nothing to save. */
  kill(): Promise<Ending> {
    if (this.pid !== undefined) this.child.kill('SIGKILL');
    return this.ended;
  }
}
