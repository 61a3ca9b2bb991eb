import { toJson } from '../../../shared/values/json';

const LONGEST = 200;

/** A value as JSON, shortened when long. */
export function show(value: unknown): string {
  const json = toJson(value);
  return json.length <= LONGEST ? json : `${json.slice(0, LONGEST - 1)}…`;
}
