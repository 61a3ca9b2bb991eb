import type { Client, LocalOptions } from '../client/api';

/**
 * Starts a cluster on this machine and gives its client: the master and the workers' daemons run in this
 * process, and jobs in child processes. Call `close` to stop it.
 */
export async function local(options: LocalOptions = {}): Promise<Client> {
  // Loaded here so that a job, which imports this module too, does not pay for the cluster's code.
  const { startLocalCluster } = require('./local-cluster') as typeof import('./local-cluster');
  return (await startLocalCluster(options)).client;
}
