import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { onCleanup } from './cleanup';
import { until } from './wait';

export interface Outcome {
  /** `null` when a signal ended the process. */
  status: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

export interface ProcessOptions {
  cwd?: string;
  /** Added to this process's variables, of which the SUPERSTEP_* ones are left out. */
  env?: Record<string, string | undefined>;
  /** Standard input. */
  input?: string | Buffer;
}

/** A child in a process group of its own. The group is killed when the test ends. */
export class TestProcess {
  readonly child: ChildProcess;
  readonly outcome: Promise<Outcome>;
  stdout = '';
  stderr = '';
  running = true;

  constructor(command: string, args: string[], { cwd, env, input }: ProcessOptions = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('SUPERSTEP_'));
    this.child = spawn(command, args, {
      cwd,
      env: { ...Object.fromEntries(inherited), ...env },
      detached: true,
    });
    this.child.stdout!.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.child.stderr!.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    // A process may exit without reading its input.
    this.child.stdin!.on('error', () => {}).end(input);
    this.child.on('error', (error) => (this.stderr += error.message));
    this.outcome = new Promise((resolve) =>
      this.child.on('close', (status, signal) => {
        this.running = false;
        resolve({ status, signal, stdout: this.stdout, stderr: this.stderr });
      }),
    );
    onCleanup(() => this.killAll());
    if (this.pid) killWithTestRun(this);
  }

  get pid(): number {
    return this.child.pid!;
  }

  /** Signals this process alone. */
  signal(signal: NodeJS.Signals): void {
    this.child.kill(signal);
  }

  /** Signals the process and its children, as a terminal does for Ctrl-C. */
  signalAll(signal: NodeJS.Signals): void {
    try {
      if (this.running && this.pid) process.kill(-this.pid, signal);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
    }
  }

  killAll(): Promise<Outcome> {
    this.signalAll('SIGKILL');
    return this.outcome;
  }

  /** The JSON log lines so far that have this message. */
  logged(message: string) {
    const lines = this.stderr.split('\n').slice(0, -1);
    return lines.filter((line) => line.includes(`"msg":"${message}"`)).map((line) => JSON.parse(line));
  }

  /** Waits for the pattern on either output. */
  prints(pattern: RegExp): Promise<RegExpExecArray> {
    return until(`a process prints ${pattern}`, () => {
      const match = pattern.exec(this.stderr) ?? pattern.exec(this.stdout);
      if (match || this.running) return match;
      throw new Error(`a process ended without printing ${pattern}:\n${this.stdout}${this.stderr}`);
    });
  }
}

/** Ctrl-C on jest runs no clean-up and misses other process groups, so a shell watches for jest's end. */
function killWithTestRun({ pid, outcome }: TestProcess): void {
  const watcher = spawn('/bin/sh', ['-c', `read ended || kill -s KILL -- -${pid}`], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  watcher.stdin.on('error', () => {});
  void outcome.then(() => watcher.stdin.end('\n'));
}

interface ProcessEntry {
  pid: number;
  parent: number;
  group: number;
}

/** Zombies are left out: in a container without an init process nobody collects them. */
export function liveProcesses(): ProcessEntry[] {
  const rows = existsSync('/proc/self/stat')
    ? readdirSync('/proc').filter(Number).map(readStat)
    : execFileSync('ps', ['-A', '-o', 'pid=,state=,ppid=,pgid='], { encoding: 'utf8' }).split('\n');
  return rows
    .map((row) => row.trim().split(/\s+/))
    .filter(([, state]) => state && !/^[ZX]/.test(state))
    .map(([pid, , parent, group]) => ({ pid: Number(pid), parent: Number(parent), group: Number(group) }));
}

function readStat(pid: string): string {
  try {
    return readFileSync(`/proc/${pid}/stat`, 'utf8').replace(/\(.*\)/s, '');
  } catch {
    return '';
  }
}

export function childrenOf(pid: number): number[] {
  return liveProcesses()
    .filter(({ parent }) => parent === pid)
    .map((entry) => entry.pid);
}

export function isAlive(pid: number): boolean {
  return liveProcesses().some((entry) => entry.pid === pid);
}

/** What still runs of everything that a TestProcess started, orphans included. */
export function survivorsOf({ pid }: TestProcess): number[] {
  return liveProcesses()
    .filter(({ group }) => group === pid)
    .map((entry) => entry.pid);
}
