import { once } from 'node:events';
import type { Command } from 'commander';
import type { LocalOptions } from '../../client/api';
import { CleanUps } from '../../shared/clean-ups';
import { untilAborted } from '../interrupt';
import { bytes, wholeNumber } from '../options';

const PARENT_CHECK_MS = 250;

interface EngineOptions extends Pick<LocalOptions, 'workers' | 'threads' | 'dataDir'> {
  memoryBudget?: number;
}

/** What the Python client starts. It prints one line of JSON, and serves until the program that started it is gone. */
export function addEngine(program: Command, signal: AbortSignal): void {
  program
    .command('engine', { hidden: true })
    .option('--workers <n>', '', wholeNumber)
    .option('--threads <n>', '', wholeNumber)
    .option('--memory-budget <size>', '', bytes)
    .option('--data-dir <dir>')
    .action(async ({ memoryBudget, ...options }: EngineOptions) => {
      const { startLocalCluster, temporaryFolder } =
        require('../local-cluster') as typeof import('../local-cluster');
      const dismissed = Promise.race([untilAborted(signal), untilParentLeaves()]);
      // All that the engine and its job processes write goes here, so the parent can clear up after a crash.
      const folder = temporaryFolder(new CleanUps());
      process.env.TMPDIR = process.env.TEMP = folder;
      const { client, access } = await startLocalCluster(
        { ...options, memoryBudgetBytes: memoryBudget },
        { forProgram: true },
      );
      process.stdout.write(`${JSON.stringify({ ...access, folder })}\n`);
      await dismissed;
      await client.close();
    });
}

/** The parent's end closes standard input, unless a process that it has forked still holds the pipe. */
function untilParentLeaves(): Promise<unknown> {
  const parent = process.ppid;
  return Promise.race([
    once(process.stdin.resume(), 'end').catch(() => {}),
    new Promise<void>((resolve) => setInterval(() => process.ppid !== parent && resolve(), PARENT_CHECK_MS)),
  ]);
}
