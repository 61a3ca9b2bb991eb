import { randomInt } from 'node:crypto';
import { existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { COMMAND, temporaryFolder } from '../support/command';
import { TestProcess } from '../support/processes';
import { findRedisBinary } from '../support/redis-binary';
import type { Pod } from './pods';

/**
 * Runs pods as processes, each on a loopback address of its own, which Linux offers without set-up. Three
 * things in the rendered commands and variables are replaced: service names by those addresses, 0.0.0.0 by the
 * pod's own, and mount paths by temporary folders.
 *
 * @param claims Folders for volume claims, by name. Others start empty.
 */
export function giveProcessSandboxes(pods: Pod[], claims: Record<string, string> = {}): void {
  const subnet = `127.${randomInt(1, 255)}.${randomInt(256)}`;
  const ips = pods.map((_, index) => `${subnet}.${index + 1}`);
  const addresses = new Map(pods.flatMap((pod, index) => pod.hostNames.map((name) => [name, ips[index]])));
  const redis = findRedisBinary();

  pods.forEach((pod, index) => {
    const ip = ips[index];
    const folders = mountedFolders(pod, claims);
    const addressOf = (host: string): string => {
      if (!addresses.has(host)) throw new Error(`no service gives a pod the name ${host}`);
      return addresses.get(host)!;
    };
    const local = (text: string): string =>
      text
        .replace(/[a-z][\w.-]*(?=:\d)/g, addressOf)
        .replace('0.0.0.0', ip)
        .replace(/^\/\w+/, (path) => folders.get(path) ?? path);
    const run = ([program, ...args]: string[], variables: Record<string, string>): TestProcess => {
      const [command, ...first] = {
        superstep: [process.execPath, COMMAND],
        'redis-server': [redis.command],
        'redis-cli': [program, '-h', ip],
      }[program]!;
      const env = Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, local(value)]));
      return new TestProcess(command, [...first, ...args.map(local)], {
        env: { ...redis.env, TMPDIR: folders.get('/tmp'), ...env },
      });
    };
    pod.sandbox = { ip, reach: (port) => `${ip}:${port}`, start: run, exec: run };
  });
}

/** A folder for each mount at the top of the file system. A mount below one becomes a link in that folder. */
function mountedFolders(pod: Pod, claims: Record<string, string>): Map<string, string> {
  const folders = new Map<string, string>();
  for (const { path, folder, claim } of pod.mounts().sort((a, b) => a.path.length - b.path.length)) {
    const source = folder ?? claims[claim!] ?? temporaryFolder();
    const [, top, below] = /^(\/\w+)(.*)/.exec(path)!;
    if (!folders.has(top)) folders.set(top, below ? temporaryFolder() : source);
    const link = join(folders.get(top)!, below);
    if (!existsSync(link)) symlinkSync(source, link);
  }
  return folders;
}
