import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { LocalOptions } from '../client/api';
import { ClusterClient } from '../client/cluster-client';
import { Connection } from '../client/connection';
import { checkLocalOptions } from '../client/options';
import { statusPageLink } from '../master/http/link';
import { startMaster } from '../master/master';
import { CleanUps } from '../shared/clean-ups';
import { createLogger } from '../shared/log';
import { DIRECT } from '../shared/rpc/transport';
import type { StoreSettings } from '../shared/store/blob-store';
import { startWorker } from '../worker/daemon/worker';
import { graphsFolder } from './home';

const LOOPBACK = '127.0.0.1';
const ANY_PORT = `${LOOPBACK}:0`;

export interface LocalCluster {
  client: ClusterClient;
  /** A link to a job on the status page. It holds the token. */
  linkTo?(job: string): string;
  /** With `forProgram`: how a program in another process reaches it over gRPC. */
  access?: { address: string; token: string };
}

export async function startLocalCluster(
  options: LocalOptions,
  { withPage = false, oneJob = false, forProgram = false } = {},
): Promise<LocalCluster> {
  checkLocalOptions(options);
  const { workers = 1, redis, dataDir, memoryBudgetBytes } = options;
  const threads = options.threads ?? (options.workers ? 1 : availableParallelism());
  // Whoever sets a budget but no threads should not find the heap shrink on a machine with more cores.
  const threadBudgetBytes = options.threads ? undefined : memoryBudgetBytes;

  const cleanUps = new CleanUps();
  const close = cleanUps.run;

  try {
    const store: StoreSettings = redis ? { redisUrl: redis } : { directory: temporaryFolder(cleanUps) };
    const graphStore = { directory: graphsFolder(), lasting: true };
    const security = { token: randomBytes(32).toString('base64url') };
    const logger = createLogger('local', process.env.SUPERSTEP_LOG_LEVEL || 'silent');
    const localDir = process.cwd();

    const http = withPage ? ANY_PORT : undefined;
    const master = await startMaster({
      listen: workers === 1 ? DIRECT + ANY_PORT : ANY_PORT,
      alsoListen: forProgram ? ANY_PORT : undefined,
      http,
      security,
      store,
      graphStore,
      logger,
      ephemeral: true,
      // Standard input arrives as an upload, and here it fills only the user's own disk.
      maxUploadBytes: redis ? undefined : Infinity,
    });
    cleanUps.add(() => master.close());

    const daemons: { close(): Promise<void> }[] = [];
    cleanUps.add(() => Promise.all(daemons.map((daemon) => daemon.close())));
    while (daemons.length < workers) {
      daemons.push(
        await startWorker({
          masters: [master.address],
          security,
          store,
          graphStore,
          locations: { dataDir, localDir },
          listenHost: LOOPBACK,
          advertiseHost: LOOPBACK,
          threads,
          memoryBudgetBytes,
          threadBudgetBytes,
          workersOnMachine: workers,
          oneJob,
          reusesProcesses: forProgram && workers === 1,
          logger,
        }),
      );
    }
    return {
      client: new ClusterClient(new Connection([master.address], security), { workers, localDir, close }),
      linkTo: withPage ? (job) => statusPageLink(master.httpAddress!, security, job) : undefined,
      access: forProgram ? { address: master.secondAddress!, token: security.token } : undefined,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

/** A private folder that goes when the cluster closes, or else when the process exits. */
export function temporaryFolder(cleanUps: CleanUps): string {
  const folder = mkdtempSync(join(tmpdir(), 'superstep-'));
  const remove = (): void => {
    process.off('exit', remove);
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  process.on('exit', remove);
  cleanUps.add(remove);
  return folder;
}
