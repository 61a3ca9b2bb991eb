import type { Command } from 'commander';
import { checkedAddress } from '../../client/addresses';
import { untilAborted } from '../interrupt';
import { bytes, listed, seconds, setting, toMs, wholeNumber } from '../options';
import { DEFAULT_MASTER } from '../remote';
import { masterToken, tlsOf } from '../security';
import { addServerOptions, loggerOf, storeOf, type ServerOptions } from '../server';
import { say } from '../terminal/standard-error';

interface MasterOptions extends ServerOptions {
  listen: string;
  http: string;
  allowedHosts?: string[];
  builtinOnly?: boolean;
  maxRunningJobs?: number;
  maxQueuedJobs?: number;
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
    .optionsGroup('Limits:')
    .addOption(setting('--max-running-jobs <n>', 'jobs that run at once', wholeNumber))
    .addOption(setting('--max-queued-jobs <n>', 'jobs that may wait', wholeNumber))
    .addOption(setting('--max-upload-size <size>', 'of one uploaded file, such as 4GiB', bytes))
    .addOption(
      setting('--retention <seconds>', "how long an ended job's record and result are kept", seconds),
    )
    .addOption(setting('--worker-timeout <seconds>', 'silence after which a worker counts as lost', seconds))
    .addOption(setting('--lease <seconds>', 'silence after which a standby takes over', seconds));
  addServerOptions(command).action((options: MasterOptions) => serve(options, signal));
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
