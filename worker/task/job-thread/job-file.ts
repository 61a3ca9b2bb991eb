import { createRequire, isBuiltin, SourceMap, type SourceMapping } from 'node:module';
import { compileFunction } from 'node:vm';
import { defineJob, type JobFunction } from '../../../shared/api/job';
import { buildGraph } from '../../../shared/api/table';
import * as errors from '../../../shared/errors';
import { ProbedBundle } from '../../compiler/source/bundle';
import { blame } from '../../engine/blame';

/** The name under which the bundle's frames appear in a stack. */
const BUNDLE = 'superstep-job-bundle';
const FRAME = new RegExp(String.raw`^\s+at (?:async )?(?:(.*) \()?${BUNDLE}:(\d+):(\d+)`, 'gm');
const SOURCE_MAP = '//# sourceMappingURL=data:application/json;base64,';

/** A job thread runs one job. */
let bundle: ProbedBundle;

/** Evaluates a bundled job file and returns its job function. */
export async function evaluateJobFile(source: string): Promise<JobFunction> {
  bundle = new ProbedBundle(source);
  const { CancelledError, ClusterError, InputError, JobError, SuperstepError, TimeoutError, UsageError } =
    errors;
  const superstep = {
    ...(await import('../../../algorithms/index.js')),
    ...{
      buildGraph,
      defineJob,
      CancelledError,
      ClusterError,
      InputError,
      JobError,
      SuperstepError,
      TimeoutError,
      UsageError,
    },
  };
  const toolkit = await import('../../../algorithms/toolkit/index.js');
  const load = (name: string): unknown => {
    if (name === 'superstep') return superstep;
    if (name === 'superstep/toolkit') return toolkit;
    if (isBuiltin(name)) return createRequire(__filename)(name);
    throw new Error(`"${name}" is not in the bundle: import it by a fixed name`);
  };
  const module = { exports: {} as { default?: unknown } };
  try {
    const evaluate = compileFunction(bundle.code, ['module', 'exports', 'require'], { filename: BUNDLE });
    evaluate(module, module.exports, load);
  } catch (error) {
    throw blame(error, 'loading the job file');
  }
  const job = typeof module.exports === 'function' ? module.exports : module.exports?.default;
  if (typeof job === 'function') return job as JobFunction;
  throw new UsageError(
    'the job file exports no job: end it with `export default defineJob((graph, params) => …)`',
  );
}

/** Whether the job's own code is on the call stack. */
export function calledByJob(): boolean {
  return new Error().stack!.includes(BUNDLE);
}

/** The frames of a stack that lie in the job's own files, as `file:line:column`. */
export function userFrames(stack: string): { name?: string; location: string }[] {
  const frames = [...stack.matchAll(FRAME)];
  const sourceMap = frames.length > 0 ? readSourceMap() : undefined;
  return frames.map(([, name, line, probedColumn]) => {
    const column = bundle.sourceColumn(Number(line), Number(probedColumn));
    const origin = sourceMap?.findEntry(Number(line) - 1, column - 1) as Partial<SourceMapping> | undefined;
    const location = origin?.originalSource
      ? `${origin.originalSource}:${origin.originalLine! + 1}:${origin.originalColumn! + 1}`
      : `the job file:${line}:${column}`;
    return { name, location };
  });
}

function readSourceMap(): SourceMap | undefined {
  const start = bundle.code.lastIndexOf(SOURCE_MAP);
  if (start < 0) return undefined;
  try {
    return new SourceMap(
      JSON.parse(Buffer.from(bundle.code.slice(start + SOURCE_MAP.length), 'base64').toString()),
    );
  } catch {
    // Someone else's bundler made it; the bundle's own lines will do.
    return undefined;
  }
}
