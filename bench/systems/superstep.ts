import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { JobReport } from '../../client/status';
import { benchFile, REPOSITORY, scratchFile } from '../setup/cache';
import type { Command } from '../setup/tools';
import { checkAnswer } from './answers';
import { WatchedProcess } from './process';
import { mean, type Work } from './work';

export const SUPERSTEP: Command = [process.execPath, join(REPOSITORY, 'dist/cli/main.js')];

export interface Run {
  report: JobReport;
  /** From the start of the command to its exit. */
  wallMs: number;
  peakBytes: number;
  largestProcessBytes: number;
  /** The end of its standard error. */
  printed: string;
}

export interface RunSettings {
  /** Default: the command's own, which is one worker with a thread for each core. */
  workers?: number;
  /** Further options of `superstep run`. */
  options?: string[];
  /** A job file in bench/jobs that does the work in place of the built-in. */
  job?: string;
  /** Where the workers find the graph, if not at its path. */
  edges?: string;
  /** A named graph that has the same edges. */
  graph?: string;
  command?: Command;
  env?: NodeJS.ProcessEnv;
  limitSeconds?: number;
}

const LIMIT_SECONDS = 600;

export const lastAnswer = (): string => scratchFile('Superstep.csv');

/** Runs the command as a user would, and checks its answer. */
export async function runSuperstep(work: Work, settings: RunSettings = {}): Promise<Run> {
  const { workers, options = [], job, edges = work.graph.path, command = SUPERSTEP, env } = settings;
  const reportPath = scratchFile('report.json');
  const answer = lastAnswer();
  rmSync(answer, { force: true });
  const [program, params] = programFor(work, job);
  const running = new WatchedProcess(
    [
      ...command,
      ...[
        'run',
        program,
        ...(settings.graph ? ['--graph', settings.graph] : ['--edges', edges]),
        '--out',
        answer,
        '--report',
        reportPath,
      ],
      ...Object.entries(params).flatMap(([name, value]) =>
        value === undefined ? [] : ['--param', `${name}=${value}`],
      ),
      ...(workers ? ['--workers', String(workers)] : []),
      ...['--timeout', String(settings.limitSeconds ?? LIMIT_SECONDS), ...options],
    ],
    env,
  );
  const status = await running.ended;
  const { elapsedMs: wallMs, peakBytes, largestProcessBytes } = running;
  if (status !== 0)
    throw new Error(`superstep run ${program} failed on ${work.graph.name}: ${running.errors}`);

  const report: JobReport = JSON.parse(readFileSync(reportPath, 'utf8'));
  if (report.recoveries.length > 0) throw new Error(`a run was disturbed: ${report.recoveries[0].reason}`);
  await checkAnswer('Superstep', answer, work);
  return { report, wallMs, peakBytes, largestProcessBytes, printed: running.errors };
}

function programFor({ name, graph, iterations }: Work, job?: string): [string, Record<string, unknown>] {
  const { source } = graph;
  const jobFile = (file: string): string => benchFile(`jobs/${file}.ts`);
  if (job) return [jobFile(job), name === 'sssp' ? { source, iterations } : { iterations }];
  switch (name) {
    case 'load':
      return ['degrees', {}];
    case 'pagerank':
      return [name, { iterations, mode: 'graphx' }];
    case 'sssp':
      return iterations ? [jobFile('shortest-paths'), { source, iterations }] : [name, { source }];
    case 'bfs':
      return [name, { source }];
    case 'cdlp':
      return [name, { iterations }];
    case 'k-hop':
      return [name, { k: iterations, output: 'count' }];
    case 'reduceByKey':
      return [jobFile('reduce-by-key'), {}];
    case 'contract':
      return [jobFile('contract'), {}];
    case 'cycles':
      return ['find', { pattern: '(a)-[]->(b); (b)-[]->(c); (c)-[]->(a)', count: true }];
    case 'betweenness':
      return [name, { samples: 256 }];
    case 'similar':
      return [name, { metric: 'jaccard', top: 10 }];
    default:
      return [name, {}];
  }
}

/** The supersteps of the last Pregel run that both receive and send: all but its first and its last. */
export function fullSupersteps({ report }: Run): JobReport['supersteps'] {
  const lastRun = report.supersteps.at(-1)?.run;
  return report.supersteps.filter(({ run }) => run === lastRun).slice(1, -1);
}

export function meanSuperstepMs(run: Run): number {
  return mean(fullSupersteps(run).map(({ ms }) => ms));
}
