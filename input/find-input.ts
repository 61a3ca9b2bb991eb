import { createHash } from 'node:crypto';
import { findFiles, type FileAccess } from '../shared/files/find';
import { isTableLog } from '../shared/files/table-logs';
import type { StoredFile } from '../shared/files/stored-file';
import type { Input__Output } from '../shared/rpc/generated/superstep/v1/Input';
import { isBackup, isDocumentation } from './file-names';
import { tableFiles } from './folders/tables';
import { plainFile, type Choice } from './input-file';
import { withoutArchives } from './packing/unpack';

/** The files that have a job's rows: locations become files, a table's log picks among them, and archives open. */
export async function findInput(input: Input__Output, access: FileAccess) {
  const warnings: string[] = [];
  const [edges, vertices] = [await findAll(input.edges, access), await findAll(input.vertices, access)];
  const filesOf = async (stored: StoredFile[], of: Choice['of'], member?: string | null) => {
    const choice = { of, member: member || undefined, isAlone: vertices.length === 0, path: '' };
    const files = withoutStrays(stored, warnings).map((file) => ({ ...plainFile(file), choice }));
    return withoutArchives(await tableFiles(files), warnings);
  };
  return {
    edgeFiles: await filesOf(edges, 'edges', input.member),
    vertexFiles: await filesOf(vertices, 'vertices', input.vertexMember),
    fingerprint: fingerprintOf(edges, vertices),
    warnings,
  };
}

/** A README or a backup in a folder would be read as rows. */
function withoutStrays(files: StoredFile[], warnings: string[]): StoredFile[] {
  const isStray = ({ name, below }: StoredFile) =>
    below !== undefined && !isTableLog(name) && (isDocumentation(name) || isBackup(name));
  const strays = files.filter(isStray);
  if (strays.length === 0 || strays.length === files.length) return files;
  const more = strays.length > 1 ? ` and ${strays.length - 1} more like it are` : ' is';
  warnings.push(`${strays[0].name}${more} not read; to read such a file, give its own path`);
  return files.filter((file) => !isStray(file));
}

async function findAll(locations: string[], access: FileAccess): Promise<StoredFile[]> {
  const files: StoredFile[][] = [];
  for (const location of locations) files.push(await findFiles(location, access));
  return files.flat();
}

function fingerprintOf(...sets: StoredFile[][]): string {
  const facts = sets.map((files) => files.map(({ name, size, version }) => [name, size, version]));
  return createHash('sha256').update(JSON.stringify(facts)).digest('hex');
}
