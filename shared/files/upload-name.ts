import type { StoredFile } from './stored-file';

// A folder is uploaded file by file. As in rsync, `/./` in a file's name marks where the folder that was named ends.

type FileName = Pick<StoredFile, 'name' | 'below'>;

/** The mark is left out where no file is in a subfolder, since it would then say nothing. */
export function uploadNames(files: FileName[]): string[] {
  const hasSubfolders = files.some(({ below }) => below?.includes('/'));
  return files.map(({ name, below = '' }) => {
    if (!hasSubfolders) return name.replaceAll('/./', '/');
    return `${name.slice(0, -below.length).replaceAll('/./', '/') || './'}./${below}`;
  });
}

export function parseUploadName(name: string): FileName {
  const mark = name.indexOf('/./');
  if (mark < 0) return { name };
  const below = name.slice(mark + 3);
  return { name: `${name.slice(0, mark)}/${below}`, below };
}
