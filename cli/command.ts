import { Command } from 'commander';
import { RELEASE } from '../shared/installation';
import { addAlgorithms } from './commands/algorithms';
import { addBundle } from './commands/bundle';
import { addEngine } from './commands/engine';
import { addGraphCommands } from './commands/graphs';
import { addInfo } from './commands/info';
import { addInit } from './commands/init';
import { addJobCommands } from './commands/jobs';
import { addMaster } from './commands/master';
import { addRun } from './commands/run';
import { addWorker } from './commands/worker';
import { reportFailure } from './failure';
import { interruptSignal } from './interrupt';
import { endProgress, say } from './terminal/standard-error';

async function main(): Promise<number> {
  const signal = interruptSignal();
  const program = new Command('superstep')
    .description('Run Pregel graph jobs on this machine or on a cluster.')
    .version(RELEASE)
    .configureOutput({ outputError: (text) => say(text.trimEnd()) })
    .exitOverride();
  addRun(program, signal);
  addInfo(program, signal);
  addGraphCommands(program, signal);
  addAlgorithms(program);
  addInit(program);
  addBundle(program, signal);
  addMaster(program, signal);
  addWorker(program, signal);
  addJobCommands(program, signal);
  addEngine(program, signal);

  try {
    await program.parseAsync();
    return Number(process.exitCode ?? 0);
  } catch (error) {
    if (!signal.aborted) return reportFailure(error);
    endProgress();
    say(signal.reason.message);
    return signal.reason.exitStatus;
  }
}

const streams = [process.stdout, process.stderr];
// Each write that matters hears of its own failure.
for (const stream of streams) stream.on('error', () => {});

void main().then(async (status) => {
  // Exiting drops what a pipe has not taken yet. After a signal, though, a stuck reader must not hold us.
  if (status < 128) await Promise.all(streams.map((stream) => new Promise((done) => stream.write('', done))));
  process.exit(status);
});
