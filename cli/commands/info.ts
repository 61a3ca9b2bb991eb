import type { Command } from 'commander';
import type { GraphInfo } from '../../shared/graph-info';
import { toJson } from '../../shared/values/json';
import { wholeNumber } from '../options';
import { addRemoteOptions } from '../remote';
import { infoText } from '../terminal/info-text';
import { JobView } from '../terminal/job-view';
import { endProgress, say } from '../terminal/standard-error';
import { printable } from '../terminal/text';
import { withJob } from './run';
import { addGraphOption, addInputOptions, addMachineOptions, type RunOptions } from './run-options';

export function addInfo(program: Command, signal: AbortSignal): void {
  const command = program
    .command('info')
    .description('show how a graph is read, its size, its components and its degrees')
    .option('--json', 'print JSON')
    .option('--quiet', 'show no progress')
    .option('--workers <n>', 'workers to start (default: 1), or with --master to wait for', wholeNumber);
  addRemoteOptions(addMachineOptions(addGraphOption(addInputOptions(command)))).action(
    (options: RunOptions & { json?: boolean }) => showInfo(options, signal),
  );
}

function showInfo(options: RunOptions & { json?: boolean }, signal: AbortSignal): Promise<void> {
  const view = new JobView(options);
  return withJob('info', options, view, signal, async (job) => {
    const warnings = new Set<string>();
    for await (const event of job.events({ signal })) {
      // The report itself says how the input was read, and the warnings are best seen below it.
      if (event.type !== 'note') view.show(event);
      else if (event.kind === 'warning') warnings.add(event.text);
    }
    const [{ value: info }] = await job.collect<{ value: GraphInfo }>({ signal });
    endProgress();
    const text = options.json
      ? JSON.stringify(JSON.parse(toJson({ ...info, warnings: [...warnings] })), null, 2)
      : infoText(info);
    process.stdout.write(`${printable(text)}\n`);
    for (const warning of warnings) say(`warning: ${warning}`);
  });
}
