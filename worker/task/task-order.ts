import type { LocationSettings } from '../../shared/files/settings';
import type { StoreSettings } from '../../shared/store/blob-store';
import type { PeerSettings } from '../exchange/peers';

/** What a daemon sends a job process over their IPC channel. Secrets travel only this way. */
export interface TaskOrder extends PeerSettings {
  worker: string;
  /** The master that this worker is joined to, as HOST:PORT. */
  master: string;
  store: StoreSettings;
  /** Where named graphs are kept, if not in `store`. */
  graphStore?: StoreSettings;
  /** The folder for this worker's copies of graphs and checkpoints. A local run keeps none. */
  cacheDirectory?: string;
  locations: LocationSettings;
  /** The process may answer `READY_AGAIN` in place of ending, and then gets another order. */
  mayStay?: boolean;
}

export const READY_AGAIN = 'ready again';

/** What a job process writes to standard error before it kills itself for that reason. */
export const ORPHAN_LAST_WORDS = 'the job process lost its connection to the master';
