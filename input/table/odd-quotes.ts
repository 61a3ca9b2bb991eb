// SQL and Python quote as 'a' does, and exports for Excel keep zeros by ="001". Neither mark is part of the id.

const FOR_EXCEL = /^="[^"]*"$/;

/** Going by rows that were split as if only double quotes counted. */
export function hasOddQuotes(rows: string[][]): boolean {
  const isQuoted = (fields: string[]) =>
    fields.slice(0, 2).some((cell) => cell[0] === "'") && fields.some((cell) => /.'$/.test(cell));
  const quoted = rows.filter(isQuoted).length;
  return (
    (quoted > 0 && quoted >= rows.length / 2) ||
    rows.some((fields) => fields.some((cell) => FOR_EXCEL.test(cell)))
  );
}

/** Gives a row the usual quotes in the place of odd ones. */
export function requoter(delimiter: string): (text: string) => string {
  const mark = delimiter === ' ' ? '[ \\t]' : `\\x${delimiter.charCodeAt(0).toString(16).padStart(2, '0')}`;
  const forms = String.raw`"=""([^"]*)"""|="([^"]*)"|'([^']*(?:''[^']*)*)'|"[^"]*(?:""[^"]*)*"`;
  const field = new RegExp(`(?=["'=])(?<=(?:^|${mark}) *)(?:${forms})(?= *(?:${mark}|$))`, 'g');
  return (text) =>
    text.replace(field, (whole, nested?: string, formula?: string, single?: string) => {
      const value = nested ?? formula ?? single?.replaceAll("''", "'");
      return value === undefined ? whole : `"${value.replaceAll('"', '""')}"`;
    });
}
