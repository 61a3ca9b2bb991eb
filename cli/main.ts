#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { SuperstepError } from '../shared/errors';
import { RELEASE } from '../shared/installation';
import { addAlgorithms } from './commands/algorithms';
import { addBundle } from './commands/bundle';
import { addInit } from './commands/init';
import { addJobCommands } from './commands/jobs';
import { addMaster } from './commands/master';
import { addRun } from './commands/run';
import { addWorker } from './commands/worker';
import { interruptSignal } from './interrupt';
import { endProgress, say } from './terminal/standard-error';

const DONE = 0;
const FAILED = 1;
const WRONG_USAGE = 2;

async function main(): Promise<number> {
  const signal = interruptSignal();
  const program = new Command('superstep')
    .description('Run Pregel graph jobs on this machine or on a cluster.')
    .version(RELEASE)
    .configureOutput({ outputError: (text) => say(text.trimEnd()) })
    .exitOverride();
  addRun(program, signal);
  addAlgorithms(program);
  addInit(program);
  addBundle(program, signal);
  addMaster(program, signal);
  addWorker(program, signal);
  addJobCommands(program, signal);

  try {
    await program.parseAsync();
    return DONE;
  } catch (error) {
    endProgress();
    if (!signal.aborted) return reportFailure(error);
    say(signal.reason.message);
    return signal.reason.exitStatus;
  }
}

function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? DONE : WRONG_USAGE;
  // The reader, such as `head`, has all it wants.
  if ((error as NodeJS.ErrnoException).code === 'EPIPE') return DONE;
  if (!(error instanceof SuperstepError)) {
    const isSystemError = 'syscall' in (error as Error);
    say(`error: ${isSystemError ? (error as Error).message : (error as Error).stack}`);
    return FAILED;
  }
  say(`error: ${error.message}\n${error.userStack}`.trimEnd());
  return error.kind === 'usage' || error.kind === 'input' ? WRONG_USAGE : FAILED;
}

const streams = [process.stdout, process.stderr];
// Each write that matters hears of its own failure.
for (const stream of streams) stream.on('error', () => {});

void main().then(async (status) => {
  // Exiting drops what a pipe has not taken yet. After a signal, though, a stuck reader must not hold us.
  if (status < 128) await Promise.all(streams.map((stream) => new Promise((done) => stream.write('', done))));
  process.exit(status);
});
