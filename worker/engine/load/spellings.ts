import {
  idComparator,
  plainInteger,
  usualSpelling,
  wholeNumberDigits,
  type VertexId,
} from '../../../shared/ids';
import type { Column } from '../../../shared/values/column';
import type { Partition } from '../../exchange/exchange';
import { IdTable } from '../../storage/id-table';
import type { Spellings } from '../../storage/vertices';

const NUMERAL = /^[-+]?\d+(\.\d+)?(e[-+]?\d+)?$/i;
const compareText = idComparator('text');

/**
 * Gives each id that the input spells in several ways one of those spellings, the same in every share. Only unusual
 * spellings travel, so an input without any pays for one look at each distinct id.
 */
export async function mergeSpellings(
  partition: Partition,
  ids: Column,
): Promise<{ ids: Column; spellings: Spellings; warning?: string }> {
  const texts = Array.isArray(ids) ? ids.filter((id) => typeof id === 'string') : [];
  const areNumerals = (await partition.share(texts.every((text) => NUMERAL.test(text)))).every(Boolean);
  // Where all ids are numbers, 12e3 is one too.
  const usualOf = areNumerals ? numeralSpelling : usualSpelling;
  const unusual = (await partition.share(texts.filter((text) => usualOf(text) !== text))).flat();
  if (unusual.length === 0) return { ids, spellings: { written: [], ids: [] } };

  const usuals = new IdTable();
  const groups: string[][] = [];
  for (const text of unusual) {
    const group = (groups[usuals.add(usualOf(text))] ??= []);
    if (!group.includes(text)) group.push(text);
  }
  const groupOfId = Int32Array.from(ids, (id) => usuals.find(usualOf(String(id))));
  const isUsualWritten = new Uint8Array(groups.length);
  groupOfId.forEach((group, i) => {
    if (group >= 0 && usuals.ids.values[group] === String(ids[i])) isUsualWritten[group] = 1;
  });
  const writtenAnywhere = await partition.share(isUsualWritten);

  // Each group's first spelling is the one that stays.
  const spellings: Spellings = { written: [], ids: [] };
  groups.forEach((group, i) => {
    const usual = usuals.ids.values[i] as string;
    group.sort((a, b) => a.length - b.length || compareText(a, b));
    if (writtenAnywhere.some((flags) => flags[i] === 1)) group.unshift(usual);
    for (const written of [
      usual,
      ...group.filter((text) => text !== usual && usualSpelling(text) === text),
    ]) {
      if (written === group[0]) continue;
      spellings.written.push(written);
      spellings.ids.push(group[0]);
    }
  });
  const merged = Array.from(groupOfId, (group, i) =>
    group < 0 ? (ids[i] as VertexId) : (plainInteger(groups[group][0]) ?? groups[group][0]),
  );
  return {
    ids: merged.every((id) => typeof id === 'number') ? Float64Array.from(merged) : merged,
    spellings,
    warning: roundingWarning(unusual) ?? mergeWarning(groups.filter((group) => group.length > 1)),
  };
}

function numeralSpelling(text: string): string {
  return (/[.e]/i.test(text) && wholeNumberDigits(text)) || text;
}

/** A spreadsheet saves a long number as it shows it, with six digits. */
function roundingWarning(unusual: string[]): string | undefined {
  const [id] = unusual.filter((text) => /^\d\.\d{3,5}E\+(1[1-9]|[2-9]\d)$/.test(text)).sort(compareText);
  return (
    id &&
    `ids such as ${id} look as if a spreadsheet has rounded them, so that several may have become one vertex; export that column as text`
  );
}

function mergeWarning(groups: string[][]): string | undefined {
  if (groups.length === 0) return undefined;
  const [kept, other] = groups.reduce((a, b) => (compareText(a[0], b[0]) < 0 ? a : b));
  const example = NUMERAL.test(kept)
    ? `${kept} and ${other}`
    : `${JSON.stringify(kept)} in two Unicode forms`;
  const count = groups.length === 1 ? '1 id is' : `${groups.length} ids are`;
  return `${count} spelled in more than one way, such as ${example}; the spellings of an id are one vertex, unless you say --id-type string`;
}
