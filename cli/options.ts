import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InvalidArgumentError, Option } from 'commander';
import { messageOf, UsageError } from '../shared/errors';

/** An option that a `SUPERSTEP_*` variable of the same name can give too. */
export function setting<Value>(
  flags: string,
  description: string,
  parse?: (text: string, earlier: Value) => Value,
): Option {
  const option = new Option(flags, description);
  if (parse) option.argParser(parse);
  const variable = `SUPERSTEP_${option.name().toUpperCase().replaceAll('-', '_')}`;
  // Commander takes any value of a variable as "on", and Compose passes unset variables on as empty ones.
  const unset = option.isBoolean() ? /^(|0|false|no|off)$/i : /^$/;
  if (unset.test(process.env[variable] ?? '')) delete process.env[variable];
  return option.env(variable);
}

export function wholeNumber(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1.');
  return Number(text);
}

export function finiteNumber(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (!Number.isFinite(value)) throw new InvalidArgumentError('Give a number, such as 0.5.');
  return value;
}

export function seconds(text: string): number {
  const value = Number(text);
  if (!(value > 0 && value < Infinity)) throw new InvalidArgumentError('Give a number of seconds above 0.');
  return value;
}

/** `512MiB`, `2G`, or `2Gi` as Kubernetes writes it. All units are powers of 1024. */
export function bytes(text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/i.exec(text) ?? [];
  const value = Math.floor(Number(amount) * 1024 ** (unit ? 'kmgt'.indexOf(unit.toLowerCase()) + 1 : 0));
  if (!(value >= 1)) throw new InvalidArgumentError('Give a size such as 512MiB or 4GiB.');
  return value;
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function listed(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((item) => item.trim())];
}

export function folder(path: string): string {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InvalidArgumentError('There is no such folder.');
  }
  return resolve(path);
}

export function readOptionFile(flag: string, path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw new UsageError(`cannot read ${flag}: ${messageOf(error)}`);
  }
}

export function toMs(value: number | undefined): number | undefined {
  return value === undefined ? undefined : value * 1000;
}
