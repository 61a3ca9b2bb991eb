import { builtinJob, LOAD } from '../../algorithms/catalog';
import { PARTITION_STRATEGIES } from '../../shared/api/graph';
import { UsageError } from '../../shared/errors';
import { RESULT_FORMATS } from '../../shared/results/formats';
import type { BlobStore } from '../../shared/store/blob-store';
import { checkGraphName } from '../../shared/store/graph-register';
import { INPUT_FORMATS } from '../../shared/input-formats';
import { openUpload } from '../../shared/store/uploads';
import { VIEWS } from '../../shared/views/views';
import { MAX_PARTITIONS, MAX_SPEC_BYTES, type Limits } from '../limits';
import { uploadsOf } from '../machine/record';
import type { JobSpec } from '../messages';
import { Refusal } from '../refusal';

const MAX_NAME_LENGTH = 200;

export interface Admission {
  store: BlobStore;
  limits: Limits;
  builtinOnly: boolean;
}

/** Refuses a spec that cannot work before it takes a place in the queue. Returns it with its name filled in. */
export async function admit(
  spec: JobSpec | null,
  { store, limits, builtinOnly }: Admission,
): Promise<JobSpec> {
  if (!spec || Boolean(spec.algorithm) === Boolean(spec.jobFile)) {
    throw new UsageError('the spec needs either an `algorithm` or a `job_file`');
  }
  const { algorithm, jobFile } = spec;
  if (jobFile && builtinOnly) {
    throw new Refusal('PERMISSION_DENIED', 'this cluster runs only built-in algorithms, not job files');
  }
  if (Buffer.byteLength(JSON.stringify(spec)) > MAX_SPEC_BYTES) {
    const advice = 'name a folder or a glob in place of many files, and keep parameters small';
    throw new Refusal(
      'RESOURCE_EXHAUSTED',
      `the spec is above the limit of ${MAX_SPEC_BYTES} bytes; ${advice}`,
    );
  }
  if (algorithm) builtinJob(algorithm, spec.params);
  else if (!jobFile!.startsWith('upload://'))
    throw new UsageError('`job_file` must be the location of an upload');
  checkGraphs(spec);
  checkSettings(spec);
  checkChoice('view', spec.view ?? '', VIEWS);

  let name = spec.name || algorithm;
  for (const location of uploadsOf(spec)) {
    const upload = await openUpload(store, location);
    if (location !== jobFile) continue;
    name ||= upload.name;
    if (upload.size > limits.maxBundleBytes) {
      const sizes = `${upload.size} bytes, above the limit of ${limits.maxBundleBytes}`;
      throw new Refusal('RESOURCE_EXHAUSTED', `the bundled job has ${sizes}`);
    }
  }
  return { ...spec, name: name!.slice(0, MAX_NAME_LENGTH) };
}

function checkGraphs({ input, output, algorithm, saveAs, replace }: JobSpec): void {
  if (saveAs !== undefined) checkGraphName(saveAs);
  else if (replace || algorithm === LOAD.name)
    throw new UsageError('give the name under which to save the graph');
  if (saveAs && output) throw new UsageError('a job that saves its graph writes no part files');
  if (input?.graph === undefined) return;
  checkGraphName(input.graph);
  // A field with a leading underscore says that an optional one is set.
  const isSet = ([name, value]: [string, unknown]) =>
    !/^(_|graph$)/.test(name) && (Array.isArray(value) ? value.length > 0 : value || value === 0);
  const [other] = Object.entries(input).find(isSet) ?? [];
  if (other) {
    const advice = other === 'weight' ? '; the parameter weighted=true uses its weights' : '';
    throw new UsageError(
      `"${other}" says how to read a file, which was settled when the graph was loaded${advice}`,
    );
  }
}

function checkSettings({
  input,
  output,
  workers,
  partitions,
  timeoutSeconds,
  partitionStrategy,
}: JobSpec): void {
  if (!input || (input.edges.length === 0 && !input.graph))
    throw new UsageError('the spec names no edge file in `input.edges`');
  if ([...input.edges, ...input.vertices].includes('')) throw new UsageError('an input location is empty');
  checkChoice('input format', input.format, INPUT_FORMATS);
  checkChoice('id type', input.idType, ['auto', 'string', 'typed']);
  if (!Number.isFinite(input.minWeight ?? 0)) throw new UsageError('`min_weight` must be a finite number');
  checkChoice('partition strategy', partitionStrategy, PARTITION_STRATEGIES);
  if (output) {
    if (!output.location) throw new UsageError('`output` needs a `location`');
    checkChoice('output format', output.format, RESULT_FORMATS);
  }
  for (const [name, count] of Object.entries({ workers, partitions })) {
    if (count > MAX_PARTITIONS)
      throw new UsageError(`a job has at most ${MAX_PARTITIONS} ${name}, not ${count}`);
  }
  if (!Number.isFinite(timeoutSeconds) || timeoutSeconds < 0) {
    throw new UsageError(`the timeout must be a number of seconds from 0, not ${timeoutSeconds}`);
  }
}

function checkChoice(name: string, given: string, choices: readonly string[]): void {
  if (given && !choices.includes(given)) {
    throw new UsageError(`unknown ${name} "${given}"; choose from ${choices.join(', ')}`);
  }
}
