import { basename } from 'node:path';
import type { Command } from 'commander';
import type { FileInput, GraphJobRequest, JobRequest } from '../../client/api';
import { stopBundler } from '../../client/bundle';
import type { ClusterJob } from '../../client/cluster-job';
import { UsageError } from '../../shared/errors';
import { reportFailure } from '../failure';
import { followJob } from '../follow';
import { untilAborted } from '../interrupt';
import type { LocalCluster } from '../local-cluster';
import { checkOutput, formatOf, isPartFolder } from '../output';
import { connectRemote } from '../remote';
import { JobView } from '../terminal/job-view';
import { endProgress, say } from '../terminal/standard-error';
import { isViewFormat, VIEW_OF_FORMAT } from '../view-file';
import { addRunOptions, REQUEST_FIELDS, type RunOptions } from './run-options';

export function addRun(program: Command, signal: AbortSignal): void {
  const command = program
    .command('run')
    .description('run a job on this machine, or with --master on a cluster')
    .argument('<job>', 'a built-in algorithm, or a .ts or .js job file');
  addRunOptions(command).action((job: string, options: RunOptions) => run(job, options, signal));
}

async function run(program: string, options: RunOptions, signal: AbortSignal): Promise<void> {
  const source =
    options.graph ??
    options.edges?.map((path) => (path === '-' ? 'standard input' : basename(path))).join(', ');
  options = { ...options, format: formatOf(options, program), source };
  const view = new JobView({ ...options, trace: Boolean(options.traceVertex ?? options.trace) });
  await withJob(program, options, view, signal, async (job, request, link) => {
    if (options.detach) process.stdout.write(`${job.id}\n`);
    else if (link) await attendWithPage(link, attend(job, view, request, options, signal), signal);
    else await attend(job, view, request, options, signal);
  });
}

/** Submits a job to the cluster, or to one that lasts while `use` runs. `link` leads to a local status page. */
export async function withJob(
  program: string,
  options: RunOptions,
  view: JobView,
  signal: AbortSignal,
  use: (job: ClusterJob, request: JobRequest | GraphJobRequest, link?: string) => Promise<void>,
): Promise<void> {
  refuseContradictions(options);
  const request = requestOf(program, options, signal);
  checkOutput(options, [program, ...(options.edges ?? []), ...(options.vertices ?? [])]);

  const { client, linkTo } = options.master ? { client: connectRemote(options) } : await startLocal(options);
  client.connection.onActivity = view.showActivity;
  try {
    const job = await client.submit(request).finally(stopBundler);
    endProgress();
    await use(job, request, linkTo?.(job.id)).catch(async (error) => {
      if (signal.aborted && options.master && !(await job.abandon())) {
        say(`warning: job ${job.id} may still be running; \`superstep cancel ${job.id}\` ends it`);
      }
      throw error;
    });
    // The master names the graph before it answers, and says so if it cannot.
    if (options.saveAs && !options.detach) await client.graphs({ signal });
  } finally {
    await client.close();
  }
}

export function startLocal({
  workers,
  threads,
  redis,
  dataDir,
  memoryBudget,
  ui,
}: Partial<RunOptions>): Promise<LocalCluster> {
  const { startLocalCluster } = require('../local-cluster') as typeof import('../local-cluster');
  return startLocalCluster(
    { workers, threads, redis, dataDir, memoryBudgetBytes: memoryBudget },
    { withPage: ui, oneJob: true },
  );
}

/** Keeps the page up until Ctrl-C, also for a job that failed. The exit status is still the job's. */
async function attendWithPage(link: string, attended: Promise<void>, signal: AbortSignal): Promise<void> {
  say(`status page: ${link}`);
  try {
    await attended;
  } catch (error) {
    if (signal.aborted) throw error;
    process.exitCode = reportFailure(error);
  }
  say('the status page stays up until Ctrl-C');
  await untilAborted(signal);
}

async function attend(
  job: ClusterJob,
  view: JobView,
  request: JobRequest | GraphJobRequest,
  options: RunOptions,
  signal: AbortSignal,
): Promise<void> {
  if (options.master) view.inform(`job ${job.id}`);
  const { stoppedBy } = await followJob(
    job,
    view,
    { ...options, partFiles: Boolean(request.output) },
    signal,
  );
  // A built-in's cap is part of what was asked for, as in 20 iterations of PageRank.
  if (stoppedBy === 'maxIterations' && request.jobFile) {
    say('warning: the run stopped at its cap, maxIterations, so it may not have converged');
  }
}

function refuseContradictions(options: RunOptions): void {
  const refuse = (flags: Record<string, unknown>, reason: string): void => {
    const flag = Object.keys(flags).find((name) => flags[name]);
    if (flag) throw new UsageError(`${flag} ${reason}`);
  };
  const { master, detach, out, top, report, ui, dataDir, memoryBudget, threads } = options;
  if (master) {
    refuse(
      { '--data-dir': dataDir, '--memory-budget': memoryBudget, '--threads': threads },
      "is the workers' option on a cluster",
    );
    refuse({ '--ui': ui }, 'is for a local run; a master serves the page on its --http address');
    if (options.redis) say('warning: --redis has no effect with --master, since the cluster has its own');
  } else {
    refuse({ '--detach': detach }, 'needs --master: a local cluster ends with the command');
  }
  if (isViewFormat(options.format)) {
    const { columns, sort, saveAs, format } = options;
    refuse(
      { '--top': top, '--columns': columns, '--sort': sort, '--save-as': saveAs, '--detach': detach },
      `does not go with a .${format} file, which shows the result on its graph`,
    );
  }
  if (isPartFolder(out)) refuse({ '--top': top }, 'cannot be written as part files; give a plain --out');
  if (detach) {
    const unattended = { '--out': out && !isPartFolder(out), '--top': top, '--report': report };
    refuse(unattended, 'does not go with --detach; give it to `superstep results` later');
  }
}

function requestOf(program: string, options: RunOptions, signal: AbortSignal): JobRequest | GraphJobRequest {
  const { graph, edges = [], vertices = [], out, formulaGuard } = options;
  if (graph === undefined && edges.length === 0)
    throw new UsageError(
      `required option '--edges <path>' not specified${program === 'load' ? '' : ', nor --graph'}`,
    );
  if (graph !== undefined && edges.length + vertices.length > 0)
    throw new UsageError('give either --graph, or --edges and --vertices');
  if (edges.includes('-') && vertices.includes('-')) {
    throw new UsageError('only one of --edges and --vertices can be standard input');
  }
  const format = formatOf(options);
  return {
    ...Object.fromEntries(REQUEST_FIELDS.map((field) => [field, options[field]])),
    // No algorithm has a dot or a slash in its name.
    ...(/[./\\]/.test(program) ? { jobFile: program } : { algorithm: program }),
    ...(graph === undefined ? { edges: fileInputOf(edges), vertices: fileInputOf(vertices) } : { graph }),
    params: paramsOf(options.param ?? []),
    ...(isViewFormat(format)
      ? { view: VIEW_OF_FORMAT[format] }
      : { output: isPartFolder(out) ? { location: out!, format, formulaGuard } : undefined }),
    timeoutSeconds: options.timeout,
    trace: options.traceVertex ?? options.trace,
    signal,
  };
}

function fileInputOf(paths: string[]): FileInput {
  if (!paths.includes('-')) return { files: paths };
  if (paths.length > 1) throw new UsageError('standard input (-) cannot be mixed with other files');
  return { name: 'stdin', stream: process.stdin };
}

function paramsOf(assignments: string[]): Record<string, string> {
  const params = new Map<string, string>();
  for (const assignment of assignments) {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
    if (!name) throw new UsageError(`--param takes NAME=VALUE, not "${assignment}"`);
    if (params.has(name)) throw new UsageError(`--param ${name} is given twice`);
    params.set(name, value);
  }
  return Object.fromEntries(params);
}
