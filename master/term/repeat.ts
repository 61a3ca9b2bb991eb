import { isDeepStrictEqual } from 'node:util';
import type { JobRecord, UploadDigests } from '../machine/record';
import type { JobSpec } from '../messages';
import { Refusal } from '../refusal';

/** Refuses a submit that has the request id of an earlier job but asks for something else. */
export function checkRepeat(earlier: JobRecord, spec: JobSpec, uploadDigests: UploadDigests): void {
  const digests = new Map(Object.entries({ ...earlier.uploadDigests, ...uploadDigests }));
  // A job on a named graph was given that graph's number of partitions.
  const { partitions } = spec.input?.graph && !spec.partitions ? earlier.spec : spec;
  const [before, now] = [earlier.spec, { ...spec, partitions }].map((it) => comparable(it, digests));
  const differing = Object.keys({ ...before, ...now }).find(
    (name) => !isDeepStrictEqual(before[name], now[name]),
  );
  if (differing === undefined) return;
  throw new Refusal(
    'INVALID_ARGUMENT',
    `the request id "${earlier.requestId}" belongs to job ${earlier.job.id}, which differs in its ${differing}; ` +
      'give each job a request id of its own',
  );
}

/** The spec as a stored record holds it, with uploads named by their content. Its name is only a label. */
function comparable(spec: JobSpec, digests: Map<string, string>): Record<string, unknown> {
  const text = JSON.stringify({ ...spec, name: undefined }, (_name, value) => digests.get(value) ?? value);
  return JSON.parse(text);
}
