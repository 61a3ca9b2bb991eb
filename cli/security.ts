import { randomBytes } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { createSecureContext } from 'node:tls';
import type { Command } from 'commander';
import { defaultTokenFile, findToken, requireToken } from '../client/token';
import { messageOf, UsageError } from '../shared/errors';
import type { TlsSettings } from '../shared/rpc/security';
import { readOptionFile, setting } from './options';

export interface SecurityOptions {
  tokenFile?: string;
  tls?: boolean;
  tlsCa?: string;
  tlsCert?: string;
  tlsKey?: string;
  tlsMutual?: boolean;
  tlsServerName?: string;
}

/** A `server` is a master or a worker: both listen. There is no --token, since others can read a command line. */
export function addSecurityOptions(command: Command, role: 'client' | 'server'): void {
  command.optionsGroup('Security (the token is SUPERSTEP_TOKEN):');
  const add = (flags: string, description: string): Command => command.addOption(setting(flags, description));
  add('--token-file <path>', 'holds the token when the variable is not set');
  if (role === 'client') add('--tls', "use TLS, trusting the system's authorities");
  add('--tls-ca <path>', "the authority that signed the other side's certificate");
  add('--tls-cert <path>', `this side's certificate${role === 'client' ? ', for mutual TLS' : ''}`);
  add('--tls-key <path>', "that certificate's private key");
  add('--tls-server-name <name>', 'the name to expect in certificates, if not the host dialled');
  if (role === 'server') add('--tls-mutual', 'demand a certificate from every caller');
}

export function tlsOf(options: SecurityOptions, role: 'client' | 'server'): TlsSettings | undefined {
  const { tls, tlsCa, tlsCert, tlsKey, tlsMutual, tlsServerName } = options;
  if (![tls, tlsCa, tlsCert, tlsKey, tlsMutual, tlsServerName].some(Boolean)) return undefined;
  if (!tlsCert !== !tlsKey || (role === 'server' && !tlsCert)) {
    throw new UsageError('TLS needs both --tls-cert and --tls-key');
  }
  if (tlsMutual && !tlsCa)
    throw new UsageError("--tls-mutual needs --tls-ca, to check callers' certificates");

  const pem = (flag: string, path?: string): string | undefined => {
    if (path === undefined) return undefined;
    const text = readOptionFile(flag, path);
    if (!text.includes('-----BEGIN ')) throw new UsageError(`${flag} ${path} is not a PEM file`);
    return text;
  };
  const files = {
    ca: pem('--tls-ca', tlsCa),
    cert: pem('--tls-cert', tlsCert),
    key: pem('--tls-key', tlsKey),
  };
  explaining('cannot use --tls-cert with --tls-key', () => createSecureContext(files));
  return { ...files, mutual: tlsMutual, serverName: tlsServerName };
}

/** A master's token. Without one, it makes a private file that workers and clients on this machine find. */
export function masterToken(file = defaultTokenFile()): { token: string; file?: string } {
  if (findToken(file) === undefined) {
    explaining('cannot create the token file, and SUPERSTEP_TOKEN is not set', () => {
      mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
      try {
        writeFileSync(file, `${randomBytes(32).toString('base64url')}\n`, { mode: 0o600, flag: 'wx' });
      } catch (error) {
        // A standby that started at the same moment made it first.
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      }
    });
  }
  return { token: requireToken(file), file: process.env.SUPERSTEP_TOKEN ? undefined : file };
}

function explaining<Result>(what: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw new UsageError(`${what}: ${messageOf(error)}`);
  }
}
