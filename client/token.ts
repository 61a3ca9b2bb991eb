import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { messageOf, UsageError } from '../shared/errors';

/** Where a master that was given no token keeps the one it made. */
export function defaultTokenFile(): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'superstep', 'token');
}

/** The cluster's secret: from SUPERSTEP_TOKEN, or else from the token file. `undefined` if there is neither. */
export function findToken(file: string): string | undefined {
  if (process.env.SUPERSTEP_TOKEN) return checkedToken(process.env.SUPERSTEP_TOKEN, 'SUPERSTEP_TOKEN');
  let text: string;
  try {
    text = readFileSync(file, 'utf8');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw new UsageError(`cannot read the token file: ${messageOf(error)}`);
  }
  return checkedToken(text, `the token in ${file}`);
}

export function requireToken(file = process.env.SUPERSTEP_TOKEN_FILE || defaultTokenFile()): string {
  const token = findToken(file);
  if (token) return token;
  throw new UsageError(`no token: set SUPERSTEP_TOKEN to the master's token, or put that in ${file}`);
}

/** gRPC would refuse other characters with a message that quotes the secret. */
export function checkedToken(text: string, origin: string): string {
  const token = text.trim();
  if (!/^[ -~]+$/.test(token)) throw new UsageError(`${origin} must be one line of printable ASCII`);
  return token;
}
