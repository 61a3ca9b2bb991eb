import { resolve } from 'node:path';
import type { Command } from 'commander';
import { checkedAddress } from '../../client/addresses';
import { DEFAULT_LEASE_MS, DEFAULT_LIMITS } from '../../master/limits';
import { untilAborted } from '../interrupt';
import { bytes, listed, seconds, setting, toMs, wholeNumber } from '../options';
import { DEFAULT_MASTER } from '../remote';
import { masterToken, tlsOf } from '../security';
import { addServerOptions, loggerOf, storeOf, type ServerOptions } from '../server';
import { say } from '../terminal/standard-error';
import { size } from '../terminal/text';

interface MasterOptions extends ServerOptions {
  listen: string;
  http: string;
  allowedHosts?: string[];
  builtinOnly?: boolean;
  maxRunningJobs?: number;
  maxQueuedJobs?: number;
  maxRetainedJobs?: number;
  maxRetries?: number;
  maxBundleSize?: number;
  maxUploadSize?: number;
  retention?: number;
  workerTimeout?: number;
  lease?: number;
}

export function addMaster(program: Command, signal: AbortSignal): void {
  const command = program
    .command('master')
    .description("run a cluster's master, or a standby if another leads")
    .addOption(
      setting('--listen <host:port>', 'for clients and workers', checkedAddress).default(DEFAULT_MASTER),
    )
    .addOption(
      setting('--http <host:port>', 'status page, metrics, probes', checkedAddress).default('127.0.0.1:7471'),
    )
    .addOption(setting('--allowed-hosts <name,...>', 'further names the status page is reached by', listed))
    .addOption(setting('--builtin-only', 'refuse job files'))
    // Not checked, since masters have always been free to share this variable with workers on other machines.
    .addOption(
      setting('--data-dir <dir>', "where a data:// store is (default: at the workers' path)", (dir) =>
        resolve(dir),
      ),
    );
  addLimitOptions(command);
  addServerOptions(command).action((options: MasterOptions) => serve(options, signal));
}

function addLimitOptions(command: Command): void {
  const add = (flags: string, description: string, parse: (text: string) => number, usual: number | string) =>
    command.addOption(setting(flags, `${description} (default: ${usual})`, parse));
  const { maxRunningJobs, maxQueuedJobs, maxRetainedJobs, retentionMs, maxRetries } = DEFAULT_LIMITS;
  const { maxUploadBytes, maxBundleBytes, workerTimeoutMs } = DEFAULT_LIMITS;
  command.optionsGroup('Limits:');
  add('--max-running-jobs <n>', 'jobs that run at once', wholeNumber, maxRunningJobs);
  add('--max-queued-jobs <n>', 'jobs that may wait', wholeNumber, maxQueuedJobs);
  add('--max-retained-jobs <n>', 'ended jobs that are kept', wholeNumber, maxRetainedJobs);
  add('--retention <seconds>', 'how long they are kept', seconds, retentionMs / 1000);
  add('--max-retries <n>', 'recoveries in a row that get no further', wholeNumber, maxRetries);
  add('--max-upload-size <size>', 'of an uploaded file', bytes, size(maxUploadBytes));
  add('--max-bundle-size <size>', 'of a job with its imports', bytes, size(maxBundleBytes));
  add('--worker-timeout <seconds>', 'silence until a worker counts as lost', seconds, workerTimeoutMs / 1000);
  add('--lease <seconds>', 'silence until a standby takes over', seconds, DEFAULT_LEASE_MS / 1000);
}

async function serve(options: MasterOptions, signal: AbortSignal): Promise<void> {
  const tls = tlsOf(options, 'server');
  const store = storeOf(options);
  const { token, file } = masterToken(options.tokenFile);
  if (file) say(`the token is in ${file}`);

  const { startMaster } = require('../../master/master') as typeof import('../../master/master');
  const master = await startMaster({
    listen: options.listen,
    http: options.http,
    security: { token, tls },
    store,
    logger: loggerOf('master', options),
    allowedHosts: options.allowedHosts,
    builtinOnly: options.builtinOnly,
    maxRunningJobs: options.maxRunningJobs,
    maxQueuedJobs: options.maxQueuedJobs,
    maxRetainedJobs: options.maxRetainedJobs,
    maxRetries: options.maxRetries,
    maxBundleBytes: options.maxBundleSize,
    maxUploadBytes: options.maxUploadSize,
    retentionMs: toMs(options.retention),
    workerTimeoutMs: toMs(options.workerTimeout),
    leaseMs: toMs(options.lease),
  });
  say(`master listening on ${master.address}`);
  say(`status page on ${tls ? 'https' : 'http'}://${master.httpAddress}/`);
  await untilAborted(signal);
  await master.close();
}
