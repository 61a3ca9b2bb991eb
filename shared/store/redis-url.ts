import { readFileSync } from 'node:fs';
import type { ConnectionOptions } from 'node:tls';
import type { RedisOptions } from 'ioredis';
import { UsageError } from '../errors';
import { expectServer } from '../rpc/server-name';

export interface RedisTarget {
  options: Omit<RedisOptions, 'replyMapping'>;
  /** Names the server in messages; it holds no secret. */
  label: string;
}

const FORMS =
  'redis[s]://[[USER]:PASSWORD@]HOST[:PORT][/DB] or redis[s]+sentinel://…@HOST[:PORT],…/NAME[/DB]';
// The URL class refuses a list of hosts.
const URL_PARTS = /^redis(s?)(\+sentinel)?:\/\/(?:([^/?#]*)@)?([^/?#@]+)(?:\/([^?#@]*))?(?:\?([^#]*))?$/i;
const HOST_AND_PORT = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i;
const TLS_FILES = ['ca', 'cert', 'key'] as const;
const SETTINGS = [...TLS_FILES, 'servername', 'sentinel_username', 'sentinel_password'];

/** No error repeats any part of the URL: in a mistyped one, any part may be the password. */
export function parseRedisUrl(url: string): RedisTarget {
  const [, secure, sentinel, credentials = '', hosts, path = '', query] = URL_PARTS.exec(url) ?? malformed();
  const settings = new URLSearchParams(query);
  if ([...settings.keys()].some((name) => !SETTINGS.includes(name))) {
    throw new UsageError(`the Redis URL has an unknown setting; known are ${SETTINGS.join(', ')}`);
  }
  if (!secure && TLS_FILES.some((name) => settings.has(name))) {
    throw new UsageError('the Redis URL names TLS files, so it must start with rediss');
  }

  const segments = path.split('/').filter(Boolean).map(decode);
  const name = sentinel ? (segments.shift() ?? malformed()) : undefined;
  const [db = '0', ...surplus] = segments;
  if (!/^\d+$/.test(db) || surplus.length > 0) malformed();

  const [username, ...password] = credentials.split(':').map(decode);
  const server = sentinel ? undefined : parseHost(hosts, 6379);
  const tls = secure ? tlsOptions(settings, server?.host) : undefined;
  const common = { username, password: password.join(':'), db: Number(db), tls };
  if (server) return { label: `Redis at ${hosts}`, options: { ...common, ...server } };
  return {
    label: `Redis "${name}" of the Sentinels at ${hosts}`,
    options: {
      ...common,
      name,
      sentinels: hosts.split(',').map((host) => parseHost(host, 26379)),
      sentinelUsername: settings.get('sentinel_username') ?? undefined,
      sentinelPassword: settings.get('sentinel_password') ?? undefined,
      sentinelTLS: tls,
      enableTLSForSentinelMode: Boolean(tls),
      failoverDetector: true,
    },
  };
}

function parseHost(text: string, defaultPort: number): { host: string; port: number } {
  const [, ipv6, name, port = defaultPort] = HOST_AND_PORT.exec(text) ?? malformed();
  if (Number(port) > 65535) malformed();
  return { host: ipv6 ?? name, port: Number(port) };
}

/** A Sentinel group has no single `host`: there, each certificate is checked for the address that was dialled. */
function tlsOptions(settings: URLSearchParams, host?: string): ConnectionOptions {
  const expected = settings.get('servername') || host;
  const options: ConnectionOptions = expected ? expectServer(expected) : {};
  for (const name of TLS_FILES.filter((name) => settings.has(name))) {
    try {
      options[name] = readFileSync(settings.get(name)!);
    } catch (error) {
      throw new UsageError(
        `cannot read the Redis URL's ${name} file (${(error as NodeJS.ErrnoException).code})`,
      );
    }
  }
  return options;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return malformed();
  }
}

function malformed(): never {
  throw new UsageError(`the Redis URL must look like ${FORMS}, with / ? # % in a password percent-encoded`);
}
