import type { Command } from 'commander';
import type { ClusterClient } from '../../client/cluster-client';
import type { JobStatus } from '../../client/status';
import { UsageError } from '../../shared/errors';
import { followJob } from '../follow';
import { wholeNumber } from '../options';
import { addOutputOptions, checkOutput, formatOf, isPartFolder, type OutputOptions } from '../output';
import { addRemoteOptions, connectRemote, DEFAULT_MASTER, type RemoteOptions } from '../remote';
import { JobView, moveText, recoveryText } from '../terminal/job-view';
import { duration, grouped, printable, table, timeOf } from '../terminal/text';
import { isViewFormat } from '../view-file';

type Options = RemoteOptions & OutputOptions & { json?: boolean; limit?: number };

/** The commands that ask a cluster about jobs that were submitted earlier. */
export function addJobCommands(program: Command, signal: AbortSignal): void {
  const connected = (
    command: Command,
    act: (client: ClusterClient, options: Options) => Promise<void>,
  ): void => {
    addRemoteOptions(command, DEFAULT_MASTER).action(async () => {
      const client = connectRemote(command.opts());
      await act(client, command.opts()).finally(() => client.close());
    });
  };

  const jobs = program
    .command('jobs')
    .description("list a cluster's jobs, newest first")
    .option('--limit <n>', 'the most jobs to list (default: 100)', wholeNumber)
    .option('--json', 'print JSON');
  connected(jobs, async (client, { limit, json }) => {
    const statuses = await client.jobs({ limit, signal });
    print(json ? jsonOf(statuses) : listOf(statuses));
  });

  const status = program.command('status <id>').description('describe a job').option('--json', 'print JSON');
  connected(status, async (client, { json }) => {
    const current = await client.job(status.args[0]).status({ signal });
    print(json ? jsonOf(current) : descriptionOf(current));
  });

  const results = program.command('results <id>').description('wait for a job and write its result');
  addOutputOptions(results, 'a file (default: standard output)');
  connected(results, async (client, options) => {
    if (isPartFolder(options.out)) throw new UsageError('only `superstep run` can write part files');
    if (isViewFormat(formatOf(options)))
      throw new UsageError(
        'only `superstep run` can write a picture or a graph file, since they need the graph',
      );
    checkOutput(options);
    const view = new JobView(options);
    client.connection.onActivity = view.showActivity;
    await followJob(client.job(results.args[0]), view, options, signal);
  });

  const cancel = program.command('cancel <id>').description('end a queued or running job');
  connected(cancel, async (client) => {
    const { id, state } = await client.job(cancel.args[0]).cancel({ signal });
    print(state === 'cancelled' ? `job ${id} is cancelled\n` : `job ${id} has already ${state}\n`);
  });
}

function print(text: string): void {
  process.stdout.write(printable(text));
}

function jsonOf(statuses: JobStatus | JobStatus[]): string {
  const withErrors = (key: string, value: JobStatus['error']): unknown =>
    key === 'error' && value ? { kind: value.kind, message: value.message, stack: value.userStack } : value;
  return `${JSON.stringify(statuses, withErrors, 2)}\n`;
}

function listOf(statuses: JobStatus[]): string {
  const rows = statuses.map((job) => [job.id, job.name, job.state, timeOf(job.submittedAt), runTimeOf(job)]);
  return table([['ID', 'NAME', 'STATE', 'SUBMITTED', 'TIME'], ...rows]);
}

function descriptionOf(job: JobStatus): string {
  const rows = [
    ['id', job.id],
    ['name', job.name],
    ['state', job.state],
    ['submitted', timeOf(job.submittedAt)],
  ];
  if (job.startedAt) {
    rows.push(
      ['time', runTimeOf(job)],
      ['workers', grouped(job.workers.length)],
      ['threads', grouped(job.threads)],
      ['partitions', grouped(job.partitions)],
      ['vertices', grouped(job.vertices)],
      ['edges', grouped(job.edges)],
      ['supersteps', grouped(job.supersteps)],
    );
  }
  if (job.stoppedBy) rows.push(['stopped by', job.stoppedBy]);
  rows.push(...job.recoveries.map((recovery) => ['recovery', recoveryText(recovery)]));
  rows.push(...job.moves.map((move) => ['move', moveText(move)]));
  if (job.result) rows.push(['rows', grouped(job.result.rows)]);
  if (job.error) {
    const lines = `${job.error.message}\n${job.error.userStack}`.trimEnd().split('\n');
    rows.push(...lines.map((line, index) => [index === 0 ? 'error' : '', line]));
  }
  return table(rows);
}

function runTimeOf({ startedAt, endedAt = new Date() }: JobStatus): string {
  return startedAt ? duration(Math.max(endedAt.getTime() - startedAt.getTime(), 0)) : '';
}
