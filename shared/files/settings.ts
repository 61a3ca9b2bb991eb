/** Which files a worker may read and write. */
export interface LocationSettings {
  /** The folder that `data://` stands for. */
  dataDir?: string;
  /** Allows plain paths, relative to this folder. Only a local run sets it. */
  localDir?: string;
}
