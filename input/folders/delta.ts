import { InputError, SuperstepError, messageOf } from '../../shared/errors';
import { plainInteger } from '../../shared/ids';
import { seekableOf, type InputFile, type PartitionValues } from '../input-file';
import { unescaped } from './hive';

/** One line of a commit, or one row of a checkpoint; only the fields that decide what is read. */
interface Action {
  add?: FileAction;
  remove?: FileAction;
  metaData?: { schemaString: string; partitionColumns?: string[]; configuration?: Record<string, string> };
  protocol?: { minReaderVersion: number; readerFeatures?: string[] };
  sidecar?: object;
}

interface FileAction {
  path: string;
  partitionValues?: Record<string, string | null>;
  deletionVector?: { storageType: string; pathOrInlineDv: string; offset?: number };
}

interface Snapshot extends Pick<Action, 'metaData' | 'protocol'> {
  files: Map<string, FileAction>;
}

const ACTIONS = ['add', 'metaData', 'protocol', 'sidecar'];
/** Features that need nothing of a reader, or that are refused where they are in use. */
const HARMLESS_FEATURES =
  /^(deletionVectors|columnMapping|v2Checkpoint|timestampNtz|vacuumProtocolCheck|(typeWidening|variantType)(-preview)?)$/;
const COMMIT = /\/(\d{20})\.json$/;
const CHECKPOINT = /\/(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10}))?\.parquet$/;
const READS_AT_ONCE = 16;

/** Those of a Delta table's files that its log says are in its latest version. `root` ends in a slash. */
export async function deltaFiles(root: string, log: InputFile[], data: InputFile[]): Promise<InputFile[]> {
  const table = `the Delta table ${root.slice(0, -1) || '.'}`;
  try {
    const snapshot = await replay(table, log);
    checkFeatures(table, snapshot);
    const found = new Map(data.map((file) => [file.name.slice(root.length), file]));
    const partitionOf = partitioner(snapshot);
    const live = new Map([...snapshot.files.values()].map((added) => [unescaped(added.path), added]));
    const missing = [...live.keys()].find((path) => !found.has(path));
    if (missing !== undefined && /^(\w+:)?\//.test(missing))
      throw unsupported(table, 'files outside its folder');
    // Where the log was only found beside the files, the user has chosen some of them.
    if (missing !== undefined && !log[0].isBeside) {
      throw new InputError(`${table} lists ${missing}, which is not among its files; give the whole folder`);
    }
    const files = [...found].filter(([path]) => live.has(path));
    if (files.length === 0) throw new InputError(`${table} is empty: its latest version has no rows here`);
    return files.map(([path, file]) => ({ ...file, partition: partitionOf(live.get(path)!) }));
  } catch (error) {
    if (error instanceof SuperstepError) throw error;
    throw new InputError(`${table} has a damaged log (${messageOf(error).slice(0, 100)})`, { cause: error });
  }
}

async function replay(table: string, log: InputFile[]): Promise<Snapshot> {
  const snapshot: Snapshot = { files: new Map() };
  // A file may be removed and added again with a deletion vector, in either order within a commit.
  const keyOf = ({ path, deletionVector: vector }: FileAction) =>
    JSON.stringify([unescaped(path), vector?.pathOrInlineDv, vector?.offset?.toString()]);
  const steps = stepsOf(table, log);
  for (let at = 0; at < steps.length; at += READS_AT_ONCE) {
    const actions = await Promise.all(steps.slice(at, at + READS_AT_ONCE).map(actionsOf));
    for (const { add, remove, metaData, protocol, sidecar } of actions.flat()) {
      if (sidecar) throw unsupported(table, 'checkpoints with sidecar files');
      if (add) snapshot.files.set(keyOf(add), add);
      if (remove) snapshot.files.delete(keyOf(remove));
      snapshot.metaData = metaData ?? snapshot.metaData;
      snapshot.protocol = protocol ?? snapshot.protocol;
    }
  }
  return snapshot;
}

/** The parts of the latest whole checkpoint, and then every commit after it. */
function stepsOf(table: string, log: InputFile[]): InputFile[] {
  const commits = new Map<number, InputFile>();
  const checkpoints = new Map<string, InputFile[]>();
  let start = { version: -1, parts: [] as InputFile[] };
  let latest = 0;
  for (const file of log) {
    const [, digits, partCount = '1'] = COMMIT.exec(file.name) ?? CHECKPOINT.exec(file.name) ?? [];
    if (!digits) continue;
    const version = Number(digits);
    latest = Math.max(latest, version);
    if (COMMIT.test(file.name)) {
      commits.set(version, file);
      continue;
    }
    const parts = [...(checkpoints.get(digits + partCount) ?? []), file];
    checkpoints.set(digits + partCount, parts);
    if (parts.length === Number(partCount) && version > start.version) start = { version, parts };
  }
  const steps = start.parts;
  for (let version = start.version + 1; version <= latest; version++) {
    const commit = commits.get(version);
    if (commit) steps.push(commit);
    else if (log.some(({ name }) => /\.checkpoint\.\w+-/.test(name)))
      throw unsupported(table, 'V2 checkpoints');
    else throw new InputError(`${table} lacks version ${version} in its log; copy the whole of _delta_log`);
  }
  return steps;
}

async function actionsOf(file: InputFile): Promise<Action[]> {
  if (CHECKPOINT.test(file.name)) {
    return (require('../formats/parquet') as typeof import('../formats/parquet')).parquetRecords(
      file,
      ACTIONS,
    );
  }
  const stored = await seekableOf(file);
  const lines = (await stored.read(0, stored.size)).toString().split('\n');
  return lines.filter((line) => line.trim() !== '').map((line) => JSON.parse(line));
}

function checkFeatures(table: string, { protocol, metaData, files }: Snapshot): void {
  if (!protocol || !metaData) throw new Error('it states no protocol or no schema');
  if (protocol.minReaderVersion > 3) throw unsupported(table, `reader version ${protocol.minReaderVersion}`);
  const feature = protocol.readerFeatures?.find((name) => !HARMLESS_FEATURES.test(name));
  if (feature) throw unsupported(table, `the feature ${feature}`);
  if ((metaData.configuration?.['delta.columnMapping.mode'] ?? 'none') !== 'none') {
    throw unsupported(table, 'column mapping');
  }
  if ([...files.values()].some((file) => file.deletionVector)) throw unsupported(table, 'deletion vectors');
}

function unsupported(table: string, what: string): InputError {
  return new InputError(`${table} uses ${what}, which cannot be read; export the table as Parquet or CSV`);
}

/** The log has the values as text, and the schema their types. */
function partitioner({ metaData }: Snapshot): (file: FileAction) => PartitionValues {
  const { schemaString, partitionColumns = [] } = metaData!;
  const { fields }: { fields: { name: string; type: unknown }[] } = JSON.parse(schemaString);
  const types = new Map(fields.map(({ name, type }) => [name, String(type)]));
  const typed = (text: string, type = '') => {
    if (/^(byte|short|integer|long|decimal\(\d+, ?0\))$/.test(type)) return plainInteger(text) ?? text;
    if (/^(float|double|decimal)/.test(type)) return Number(text);
    return type === 'boolean' ? text === 'true' : text;
  };
  return ({ partitionValues }) =>
    partitionColumns.map((column) => {
      const text = partitionValues?.[column];
      return [column, text ? typed(text, types.get(column)) : null];
    });
}
