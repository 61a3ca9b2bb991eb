import type { Command } from 'commander';
import { checkedAddress, masterAddresses } from '../../client/addresses';
import { requireToken } from '../../client/token';
import { UsageError } from '../../shared/errors';
import { isInDataDir } from '../../shared/store/outside/objects';
import { untilAborted, type Interrupted } from '../interrupt';
import { bytes, folder, seconds, setting, toMs, wholeNumber } from '../options';
import { DEFAULT_MASTER } from '../remote';
import { tlsOf } from '../security';
import { addServerOptions, loggerOf, storeOf, type ServerOptions } from '../server';

interface WorkerOptions extends ServerOptions {
  master: string;
  listenHost: string;
  advertiseHost?: string;
  threads?: number;
  memoryBudget?: number;
  health?: string;
  silenceTimeout?: number;
  handOverTimeout?: number;
}

export function addWorker(program: Command, signal: AbortSignal): void {
  const command = program
    .command('worker')
    .description('run a worker; give it a thread for each core')
    .addOption(setting('--master <host:port,...>', "the cluster's masters").default(DEFAULT_MASTER))
    .addOption(setting('--data-dir <dir>', 'the folder that data:// stands for', folder))
    .addOption(setting('--listen-host <host>', 'where jobs listen for other workers').default('127.0.0.1'))
    .addOption(setting('--advertise-host <host>', 'how other workers reach this one (default: that host)'))
    .addOption(setting('--threads <n>', 'the threads that run a job (default: 1)', wholeNumber))
    .addOption(setting('--memory-budget <size>', "such as 4GiB (default: a share of the machine's)", bytes))
    .addOption(setting('--health <host:port>', 'serve /healthz and /readyz there', checkedAddress))
    .addOption(
      setting('--silence-timeout <seconds>', 'after which a master or job process counts as lost', seconds),
    )
    .addOption(
      setting('--hand-over-timeout <seconds>', 'the longest wait after SIGTERM (default: 25)', seconds),
    );
  addServerOptions(command).action((options: WorkerOptions) => serve(options, signal));
}

async function serve(options: WorkerOptions, signal: AbortSignal): Promise<void> {
  if (isInDataDir(options.store ?? '') && !options.dataDir)
    throw new UsageError(`--store ${options.store} needs --data-dir, the folder that data:// stands for`);
  const { startWorker } =
    require('../../worker/daemon/worker') as typeof import('../../worker/daemon/worker');
  const worker = await startWorker({
    masters: masterAddresses(options.master),
    security: { token: requireToken(options.tokenFile), tls: tlsOf(options, 'server') },
    store: storeOf(options),
    locations: { dataDir: options.dataDir },
    listenHost: options.listenHost,
    advertiseHost: options.advertiseHost,
    health: options.health,
    silenceMs: toMs(options.silenceTimeout),
    handOverMs: toMs(options.handOverTimeout),
    threads: options.threads,
    memoryBudgetBytes: options.memoryBudget,
    logger: loggerOf('worker', options),
  });
  await Promise.race([untilAborted(signal), worker.stopped]);
  // Ctrl-C and a hang-up reach the job processes too, so they leave nothing to hand over.
  await ((signal.reason as Interrupted).signal === 'SIGTERM' ? worker.handOver() : worker.close());
}
