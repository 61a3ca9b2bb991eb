import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** Where local runs keep named graphs. */
export function graphsFolder({ env, platform } = process): string {
  const dataFolders: Partial<Record<NodeJS.Platform, string>> = {
    darwin: join(homedir(), 'Library', 'Application Support'),
    win32: env.LOCALAPPDATA,
  };
  const data = env.XDG_DATA_HOME || dataFolders[platform] || join(homedir(), '.local', 'share');
  return join(resolve(env.SUPERSTEP_HOME || join(data, 'superstep')), 'graphs');
}
