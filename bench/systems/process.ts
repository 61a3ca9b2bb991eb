import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from '../setup/tools';

const SAMPLE_EVERY_MS = 50;
const KEPT_ERROR_CHARACTERS = 4000;

const running = new Set<ChildProcessWithoutNullStreams>();
process.on('exit', () => running.forEach((child) => child.kill()));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));

export class OverLimit extends Error {}

/** A child process, with the time it has run and the peak memory of it and all its descendants. */
export class WatchedProcess {
  /** The exit status, or null after a signal. */
  readonly ended: Promise<number | null>;
  /** The end of its standard error. */
  errors = '';
  private readonly startedAt = performance.now();
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly lines: AsyncIterator<string>;
  private readonly peaks = new Map<string, number>();

  constructor([program, ...args]: Command, env: NodeJS.ProcessEnv = {}) {
    const child = (this.child = spawn(program, args, { env: { ...process.env, ...env } }));
    running.add(child);
    this.lines = createInterface(child.stdout)[Symbol.asyncIterator]();
    child.stderr.on('data', (text) => (this.errors = (this.errors + text).slice(-KEPT_ERROR_CHARACTERS)));
    child.on('error', (error) => (this.errors += error.message));
    // A write to a process that has died is reported by the `readLine` that follows it.
    child.stdin.on('error', () => {});
    const sampler = setInterval(() => this.sample(), SAMPLE_EVERY_MS);
    this.ended = new Promise((resolve) =>
      child.on('close', (status) => {
        clearInterval(sampler);
        running.delete(child);
        resolve(status);
      }),
    );
  }

  get elapsedMs(): number {
    return performance.now() - this.startedAt;
  }

  /** Each process's own peak, added up. They need not coincide, so this never understates the total. */
  get peakBytes(): number {
    return [...this.peaks.values()].reduce((sum, peak) => sum + peak, 0);
  }

  get largestProcessBytes(): number {
    return Math.max(0, ...this.peaks.values());
  }

  writeLine(line: string): void {
    this.child.stdin.write(`${line}\n`);
  }

  async readLine(limitMs: number): Promise<string> {
    let timer: NodeJS.Timeout | undefined;
    const limit = new Promise<never>((_resolve, reject) => {
      timer = setTimeout(() => reject(new OverLimit(`no answer within ${limitMs / 1000} s`)), limitMs);
    });
    const { done, value } = await Promise.race([this.lines.next(), limit]).finally(() => clearTimeout(timer));
    this.sample();
    if (done)
      throw new Error(`${this.child.spawnfile} ended with status ${await this.ended}: ${this.errors}`);
    return value;
  }

  async printsError(text: string): Promise<void> {
    while (!this.errors.includes(text)) {
      if (!running.has(this.child)) throw new Error(`${this.child.spawnfile} ended: ${this.errors}`);
      await sleep(SAMPLE_EVERY_MS);
    }
  }

  async stop(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    this.child.kill(signal);
    await this.ended;
  }

  /** As when its machine is lost. */
  killWithChildren(): void {
    const children = childrenOf(String(this.child.pid));
    this.child.kill('SIGKILL');
    for (const pid of children) process.kill(Number(pid), 'SIGKILL');
  }

  /** Linux keeps each process's high-water mark, so a peak between two samples is not missed. */
  private sample(pid = String(this.child.pid)): void {
    const kibibytes = /^VmHWM:\s*(\d+)/m.exec(readProc(`${pid}/status`))?.[1];
    if (kibibytes) this.peaks.set(pid, Number(kibibytes) * 1024);
    for (const child of childrenOf(pid)) this.sample(child);
  }
}

function childrenOf(pid: string): string[] {
  return readProc(`${pid}/task/${pid}/children`).match(/\d+/g) ?? [];
}

/** Empty for a process that has just ended. */
function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
}
