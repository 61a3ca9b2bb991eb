import { accessSync, constants, existsSync, statSync, type Stats } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import type { Writable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { Option, type Command } from 'commander';
import type { ClusterJob } from '../client/cluster-job';
import { UsageError } from '../shared/errors';
import { writeWholeFile } from '../shared/files/whole-file';
import { isTypedFormat, RESULT_FORMATS, resultFormat, type ResultFormat } from '../shared/results/formats';
import type { ResultChunk } from '../shared/results/result-chunk';
import { findColumnTypes } from '../shared/results/untyped';
import { writeResult } from '../shared/results/write';
import { wholeNumber } from './options';
import { endProgress, showProgress } from './terminal/standard-error';
import { standardOutput } from './terminal/standard-output';
import { progressText } from './terminal/job-view';
import { topRows } from './top';
import { checkIsView, isViewFormat, viewText, type ViewFormat } from './view-file';

const GZIP_ENDING = /\.gz$/i;

export interface OutputOptions {
  out?: string;
  format?: ResultFormat | ViewFormat;
  /** Names the input in a picture. */
  source?: string;
  formulaGuard: boolean;
  top?: number;
  report?: string;
  quiet?: boolean;
}

export function addOutputOptions(command: Command, outDescription: string): void {
  command
    .optionsGroup('Output:')
    .option('--out <path>', outDescription, (path) => (path === '-' ? '' : path))
    .addOption(
      new Option('--format <format>', "default: by --out's ending, else csv (text for walks)").choices(
        RESULT_FORMATS,
      ),
    )
    .option('--top <n>', 'only the rows with the n highest values', wholeNumber)
    .option('--no-formula-guard', 'leave text that a spreadsheet would run as a formula as it is')
    .option('--report <path>', 'write counts and timings as JSON')
    .option('-q, --quiet', 'show no progress and no summary');
}

export function formatOf({ format, out = '' }: OutputOptions, program?: string): ResultFormat | ViewFormat {
  const path = out.replace(GZIP_ENDING, '');
  const named = format ?? (isPartFolder(out) ? '' : extname(path).slice(1).toLowerCase());
  if (isViewFormat(named)) return named;
  // Walks are for word2vec tools, which would take a header for a word.
  return resultFormat(format, path, program === 'walks' ? 'text' : 'csv');
}

export function isPartFolder(out = ''): boolean {
  return /^(data|s3):\/\//.test(out);
}

/** Finds out now, not after an hour of computing, that the result has nowhere to go or would destroy an input. */
export function checkOutput(options: OutputOptions, inputs: string[] = []): void {
  const { out, report } = options;
  const format = formatOf(options);
  if (!isViewFormat(format) && isTypedFormat(format) && !out && process.stdout.isTTY) {
    throw new UsageError(`the format ${format} is binary: give --out, or redirect standard output`);
  }
  if (out && report && resolve(out) === resolve(report)) {
    throw new UsageError('--out and --report name the same file');
  }
  if (out && !isPartFolder(out)) checkDestination('--out', out, inputs);
  if (report) checkDestination('--report', report, inputs);
}

function checkDestination(flag: string, path: string, inputs: string[]): void {
  const refuse = (reason: string): never => {
    throw new UsageError(`cannot write ${flag} ${path}: ${reason}`);
  };
  const statsOf = (name: string): Stats | undefined => (existsSync(name) ? statSync(name) : undefined);
  const existing = statsOf(path);
  if (existing?.isDirectory() || path.endsWith('/')) refuse('give a file, not a folder');
  if (!statsOf(dirname(path))?.isDirectory()) refuse(`there is no folder ${dirname(path)}`);
  // A device or pipe is written in place; a file is replaced, which takes the right to change its folder.
  const isDevice = existing && !existing.isFile();
  if (
    !isDevice &&
    inputs.map(statsOf).some((it) => it && it.ino === existing?.ino && it.dev === existing.dev)
  ) {
    refuse('the job reads that file');
  }
  try {
    accessSync(isDevice ? path : dirname(path), constants.W_OK);
  } catch {
    refuse('permission denied');
  }
}

/** Writes the rows of a job that has succeeded to --out or standard output. */
export async function writeRows(job: ClusterJob, options: OutputOptions, signal: AbortSignal): Promise<void> {
  const format = formatOf(options);
  const shape = { columnTypes: [], ...(await job.wait({ signal })).result! };
  if (isViewFormat(format)) checkIsView(shape.columns);
  else if (isTypedFormat(format) && shape.columnTypes.length === 0)
    shape.columnTypes = await findColumnTypes(shape.columns, job.chunks({ signal }));
  let chunks: AsyncIterable<ResultChunk> = job.chunks({ signal });
  // Rows on their way to a terminal, even through a pipe, would run into the progress line.
  endProgress();
  if (options.out && !options.quiet) chunks = showingProgress(chunks, shape.rows);
  if (options.top) chunks = topRows(shape.columns, chunks, options.top);

  const write = (destination: Writable): Promise<void> =>
    isViewFormat(format)
      ? pipeline(viewText(format, chunks, options.source ?? ''), destination)
      : writeResult(shape, chunks, destination, { format, formulaGuard: options.formulaGuard });
  const writeCompressed = async (destination: Writable): Promise<void> => {
    const gzip = createGzip();
    await Promise.all([write(gzip), pipeline(gzip, destination)]);
  };
  if (!options.out) await write(standardOutput(signal));
  else await writeWholeFile(options.out, GZIP_ENDING.test(options.out) ? writeCompressed : write, signal);
  endProgress();
}

export function writeFile(path: string, content: string | Uint8Array, signal: AbortSignal): Promise<void> {
  return writeWholeFile(path, (destination) => finished(destination.end(content)), signal);
}

async function* showingProgress(
  chunks: AsyncIterable<ResultChunk>,
  total: number,
): AsyncGenerator<ResultChunk> {
  let done = 0;
  for await (const chunk of chunks) {
    yield chunk;
    done += chunk[0].length;
    showProgress(progressText({ phase: 'writing', done, total }));
  }
}
