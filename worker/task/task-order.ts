import type { LocationSettings } from '../../shared/files/settings';
import type { Security } from '../../shared/rpc/security';
import type { StoreSettings } from '../../shared/store/blob-store';

/** What a daemon sends a job process, once, over their IPC channel. Secrets travel only this way. */
export interface TaskOrder {
  job: string;
  epoch: number;
  worker: string;
  /** The master that this worker is joined to, as HOST:PORT. */
  master: string;
  /** The job process listens for peers on a free port of this host. */
  listenHost: string;
  /** The host that peers are told. */
  advertiseHost: string;
  security: Security;
  store: StoreSettings;
  locations: LocationSettings;
}

/** What a job process writes to standard error before it kills itself for that reason. */
export const ORPHAN_LAST_WORDS = 'the job process lost its connection to the master';
