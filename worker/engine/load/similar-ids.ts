import { idComparator } from '../../../shared/ids';
import { gather } from '../../../shared/values/column';
import type { Partition } from '../../exchange/exchange';
import { IdTable, positionsByOwner } from '../../storage/id-table';
import type { VertexIndex } from '../../storage/vertices';

const compareText = idComparator('text');

/** Ann and ANN may or may not be one person. They stay two vertices, and the user is told. */
export async function similarIdsWarning(
  partition: Partition,
  { ids, idKind }: VertexIndex,
): Promise<string | undefined> {
  if (idKind !== 'text') return undefined;
  // An id that is its own plainest form is already with that form's owner.
  const owned = ids as string[];
  const marked = owned.filter((id) => plainest(id) !== id);
  const positions = positionsByOwner(marked.map(plainest), partition.count);
  const arrived = (await partition.swap((owner) => gather(marked, positions[owner]) as string[])).flat();

  const forms = new IdTable();
  const firstOfForm: string[] = [];
  const groups = new Map<number, string[]>();
  const add = (form: number, id: string): void => {
    if (form === firstOfForm.length) firstOfForm.push(id);
    else if (groups.has(form)) groups.get(form)!.push(id);
    else if (form >= 0) groups.set(form, [firstOfForm[form], id]);
  };
  for (const id of arrived) add(forms.add(plainest(id)), id);
  if (arrived.length > 0) for (const id of owned) if (plainest(id) === id) add(forms.find(id), id);

  const pairs = Array.from(groups.values(), (group) => group.sort(compareText).slice(0, 2));
  const pair = firstOf((await partition.share(firstOf(pairs))).filter((each) => each !== undefined));
  if (!pair) return undefined;
  const [a, b] = pair.map((id) => JSON.stringify(id));
  return `ids such as ${a} and ${b} differ only in ${difference(pair[0], pair[1])}; they are separate vertices`;
}

function plainest(id: string): string {
  if (!/[A-Z.\u0080-\uffff]|^ | $/.test(id)) return id;
  return visible(id)
    .replace(/[\u3000\uff00-\uffef]+/g, (wide) => wide.normalize('NFKC'))
    .toLowerCase()
    .normalize('NFC')
    .replace(/^(-?\d+\.\d*[1-9])0+$/, '$1');
}

function visible(id: string): string {
  return id
    .replace(/[\u00ad\u200b\u200e\u200f\u2060\ufeff]/g, '')
    .replaceAll('\u00a0', ' ')
    .trim();
}

function difference(a: string, b: string): string {
  if (visible(a) === visible(b)) return 'spaces or characters that do not show';
  if (a.toLowerCase() === b.toLowerCase()) return 'letter case';
  if (Number(a) === Number(b)) return 'their final zeros';
  return a.normalize('NFKC') === b.normalize('NFKC') ? 'character width' : 'letter case and character width';
}

/** The example must not depend on the partitioning. */
function firstOf(pairs: string[][]): string[] | undefined {
  return pairs.length === 0 ? undefined : pairs.reduce((a, b) => (compareText(a[0], b[0]) < 0 ? a : b));
}
