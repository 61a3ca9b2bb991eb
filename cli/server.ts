import type { Command } from 'commander';
import { UsageError } from '../shared/errors';
import { createLogger, type Logger } from '../shared/log';
import type { StoreSettings } from '../shared/store/blob-store';
import { storeLocation } from '../shared/store/outside/objects';
import { readOptionFile, setting } from './options';
import { addSecurityOptions, type SecurityOptions } from './security';

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'];

/** What `master` and `worker` have in common. */
export interface ServerOptions extends SecurityOptions {
  redis: string;
  redisPasswordFile?: string;
  store?: string;
  dataDir?: string;
  logLevel: string;
}

export function addServerOptions(command: Command): Command {
  command
    .optionsGroup('Options:')
    .addOption(setting('--redis <url>', "the cluster's Redis (required)").makeOptionMandatory())
    .addOption(setting('--redis-password-file <path>', 'holds its password, to keep that out of the URL'))
    .addOption(
      setting(
        '--store <location>',
        'data://DIR or s3://BUCKET/DIR, to keep checkpoints, graphs and results out of Redis',
      ),
    )
    .addOption(setting('--log-level <level>', 'for the JSON log').choices(LOG_LEVELS).default('info'));
  addSecurityOptions(command, 'server');
  return command;
}

export function storeOf(options: ServerOptions): StoreSettings {
  const { store, dataDir } = options;
  const location = store === undefined ? undefined : storeLocation(store);
  return { redisUrl: redisUrlOf(options), outside: { location, dataDir } };
}

function redisUrlOf({ redis, redisPasswordFile }: ServerOptions): string {
  if (!redisPasswordFile) return redis;
  const password = encodeURIComponent(readOptionFile('--redis-password-file', redisPasswordFile).trim());
  // Not by `URL`, which refuses the list of hosts in a Sentinel URL.
  const [, scheme, user = '', rest] = /^([\w+]+:\/\/)(?:([^:@/]*)@)?([^@]*)$/.exec(redis) ?? [];
  if (!scheme) throw new UsageError('with --redis-password-file, --redis must be a URL without a password');
  return `${scheme}${user}:${password}@${rest}`;
}

export function loggerOf(name: string, { logLevel }: ServerOptions): Logger {
  return createLogger(name, logLevel);
}
