/** Control characters but tab and line feed, and the marks that reorder text. */
// eslint-disable-next-line no-control-regex
const UNPRINTABLE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Text that cannot steer a terminal. Ids, values and messages come from files that anyone may have written. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, escaped);
}

export function oneLine(text: string): string {
  return printable(text).replace(/[\t\n]/g, escaped);
}

/** Groups digits by hand: `toLocaleString` takes 20 ms to start. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${grouped(count)} ${count === 1 ? singular : plural}`;
}

export function duration(ms: number): string {
  if (ms < 999.5) return `${Math.round(ms)} ms`;
  if (ms < 120_000) return `${(ms / 1000).toFixed(1)} s`;
  return `${Math.floor(ms / 60_000)} min ${Math.floor((ms % 60_000) / 1000)} s`;
}

export function timeOf(date: Date): string {
  return date.toISOString().replace(/\.\d+/, '');
}

export function size(bytes: number): string {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${(bytes / 1024 ** power).toFixed(power === 0 ? 0 : 1)} ${units[power]}`;
}

/** Lines with their cells in columns. */
export function table(rows: string[][]): string {
  const cells = rows.map((row) => row.map(oneLine));
  const widthOf = (column: number): number => Math.max(...cells.map((row) => row[column].length));
  const widths = cells[0].map((_, column) => widthOf(column));
  const lineOf = (row: string[]): string => row.map((cell, column) => cell.padEnd(widths[column])).join('  ');
  return cells.map((row) => `${lineOf(row).trimEnd()}\n`).join('');
}
