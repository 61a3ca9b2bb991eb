import type { Command } from 'commander';
import { bundleJob } from '../../client/bundle';
import { writeFile } from '../output';

export function addBundle(program: Command, signal: AbortSignal): void {
  program
    .command('bundle')
    .description('pack a job and its imports into one file, for the Python client or plain gRPC')
    .argument('<job>', 'a .ts or .js job file')
    .requiredOption('--out <path>', 'the bundle, such as job.cjs')
    .action(async (jobFile: string, { out }: { out: string }) => {
      await writeFile(out, await bundleJob(jobFile), signal);
    });
}
