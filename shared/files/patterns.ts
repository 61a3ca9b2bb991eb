/** Hadoop's rule for what in a folder is not data: `_SUCCESS`, `_temporary`, `.part-0.crc`. */
export function isBookkeeping(name: string): boolean {
  return /^(\.|_[^=]*$)|\.crc$/.test(name);
}

/** The start of a folder's or a glob's name that all of its files share, up to and with a slash. */
export function fixedStart(name: string, isPattern: boolean): string {
  if (isPattern) return name.replace(/[^/]*[*?[{].*/s, '');
  return name === '' || name.endsWith('/') ? name : `${name}/`;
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
