/** Hadoop's rule for what in a folder is not data: `_SUCCESS`, `_temporary`, `.part-0.crc`. */
export function isBookkeeping(name: string): boolean {
  return /^(\.|_[^=]*$)|\.crc$/.test(name);
}

/** The folders in which Delta Lake and Hudi record which of a table's files count. */
export const LOG_FOLDERS = ['_delta_log', '.hoodie'];

/** Whether a path is of a file that the reader needs from such a folder. */
export function isTableLog(path: string): boolean {
  return /(^|\/)(_delta_log\/\d{20}\.(json|checkpoint[^/]*\.(json|parquet))|\.hoodie\/[^/]+\.(properties|\w*commit))$/.test(
    path,
  );
}

/** The start of a folder's or a glob's name that all of its files share, up to and with a slash. */
export function fixedStart(name: string, isPattern: boolean): string {
  if (isPattern) return name.replace(/[^/]*[*?[{].*/s, '');
  return name === '' || name.endsWith('/') ? name : `${name}/`;
}

/** The folder of the table that `start` would be a part of: itself, without folders such as `year=2024`. */
export function tableStart(start: string): string {
  return start.replace(/(?<=^|\/)([^/=]+=[^/]*\/)+$/, '');
}

/** Iceberg keeps a table's files in `data/`, and says which of them count in `metadata/` beside it. */
export function aboveDataFolder(start: string): string | undefined {
  return /^(|.*\/)data\/$/s.exec(start)?.[1];
}

export function isIcebergMetadata(path: string): boolean {
  return /\.metadata\.json(\.gz)?$/.test(path);
}

export function isGlob(path: string): boolean {
  return /[*?[{]/.test(path);
}

/** Tests a name against one segment of a path. A wildcard never matches bookkeeping. */
export async function segmentMatcher(segment: string): Promise<(name: string) => boolean> {
  if (!isGlob(segment)) return (name) => name === segment;
  const { default: picomatch } = await import('picomatch');
  const matches = picomatch(segment, { noextglob: true, nonegate: true });
  return (name) => name === segment || (matches(name) && (isBookkeeping(segment) || !isBookkeeping(name)));
}
