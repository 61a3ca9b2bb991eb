import { InputError, UsageError } from '../../shared/errors';
import { isBookkeeping } from '../../shared/files/patterns';
import { isTableLog } from '../../shared/files/table-logs';
import { tableFiles, tableRootOf } from '../folders/tables';
import { headOf, heldIfShort, type Choice, type InputFile } from '../input-file';
import type { Member } from './archive';
import { matching, noSuchMember, onlyCandidate, optionOf, unreadVertices } from './choice';
import { COMPRESSIONS, checkRatio, decompressed } from './compression';

/** Enough for a tar header, which is the longest mark of a format. */
export const MAGIC_BYTES = 512;
const MOST_LAYERS = 4;
const ARCHIVE_ENDING = /\.(zip|tar(\.\w+)?|tgz|tbz2?|txz|tzst)$/i;

/** A file without the compression around it, and its first bytes. */
export async function uncompressed(file: InputFile): Promise<{ file: InputFile; head: Buffer }> {
  if (file.layers.length > MOST_LAYERS) {
    throw new InputError(`${file.name} is packed more than ${MOST_LAYERS} times over, which is the limit`);
  }
  const head = await headOf(file, MAGIC_BYTES);
  const magic = head.toString('hex', 0, 16);
  const compression = COMPRESSIONS.find((one) => one.magic.test(magic));
  return compression ? uncompressed(await decompressed(file, compression)) : { file, head };
}

export function isZip(head: Buffer): boolean {
  return /^504b(0304|0506)/.test(head.toString('hex', 0, 4));
}

function isTar(head: Buffer): boolean {
  return ['ustar\0', 'ustar '].includes(head.toString('latin1', 257, 263)) && head.includes(0);
}

/**
 * Puts in the place of each archive those of its files that are meant. Among many files, only the first and those
 * named like archives are looked into, so that a worker need not touch every part of a large table.
 */
export async function withoutArchives(files: InputFile[], warnings: string[]): Promise<InputFile[]> {
  const found: InputFile[][] = [];
  for (const [i, file] of files.entries()) {
    found.push(i === 0 || ARCHIVE_ENDING.test(file.name) ? await unpacked(file, warnings) : [file]);
  }
  return found.flat();
}

async function unpacked(packed: InputFile, warnings: string[]): Promise<InputFile[]> {
  const { file, head } = await uncompressed(packed);
  if (!isZip(head) && !isTar(head)) {
    const { choice } = file;
    // The other decoders are several times slower than Node's own.
    if (choice?.member === undefined)
      return [/bzip2|xz|zstd/.test(file.layers.join()) ? await heldIfShort(file) : file];
    throw new UsageError(`${optionOf(choice)} does not apply to ${file.name}: it is no archive or workbook`);
  }
  const members = isZip(head)
    ? await (require('./zip') as typeof import('./zip')).zipMembers(file)
    : await (require('./tar') as typeof import('./tar')).tarMembers(file);
  if (members.some(({ path }) => /^(\[Content_Types]\.xml|mimetype)$/.test(path))) return [file];
  const { chosen, isNamed } = await chosenMembers(file, members, warnings);
  const length = chosen.reduce((sum, member) => sum + member.length, 0);
  checkRatio(file, length, file.size);
  const files = chosen.map(({ path, seekable, ...content }): InputFile => ({
    ...content,
    seekable,
    name: `${file.name}/${path}`,
    layers: [...file.layers, isZip(head) ? 'zip' : 'tar'],
    siblings: (file.siblings ?? 1) * chosen.length,
    below: path,
    choice: choiceWithin(file.choice!, path, isNamed),
  }));
  return withoutArchives(await tableFiles(files), warnings);
}

async function chosenMembers(archive: InputFile, all: Member[], warnings: string[]) {
  const choice = archive.choice!;
  // As when it is unpacked, a later entry replaces an earlier one of the same name.
  const members = [...new Map(all.map((member) => [member.path, member])).values()]
    .filter(({ path, length }) => length > 0 && (isTableLog(path) || !path.split('/').some(isHidden)))
    .sort((a, b) => (a.path < b.path ? -1 : 1));
  if (members.length === 0) throw new InputError(`${archive.name} is an archive without data files`);
  const paths = members.map(({ path }) => path);
  const rootOf = tableRootOf(paths);

  const named = new Set(choice.member === undefined ? [] : await matching(paths, choice));
  if (named.size > 0) {
    const roots = new Set([...named].map(rootOf));
    return {
      chosen: members.filter(({ path }) => named.has(path) || (isTableLog(path) && roots.has(rootOf(path)))),
      isNamed: true,
    };
  }
  const roots = [...new Set(paths.map(rootOf))];
  // The name may be that of a sheet, or of a file in an archive within.
  const isNested = (path: string) => ARCHIVE_ENDING.test(path) || /\.xls[xm]$/i.test(path);
  if (choice.member !== undefined && !paths.some(isNested)) throw noSuchMember(archive.name, roots, choice);
  const root = onlyCandidate(archive.name, roots, choice);
  warnings.push(...unreadVertices(roots, root, choice).map((warning) => `${archive.name}: ${warning}`));
  return { chosen: members.filter(({ path }) => rootOf(path) === root), isNamed: false };
}

/** A name that has chosen a member is used up, unless it goes on, as `book.xlsx/Edges` does. */
function choiceWithin(outer: Choice, memberPath: string, isNamed: boolean): Choice {
  const path = `${outer.path}${memberPath}/`;
  return { ...outer, path, member: !isNamed || outer.member!.startsWith(path) ? outer.member : undefined };
}

function isHidden(segment: string): boolean {
  return segment !== '..' && isBookkeeping(segment);
}
