// Tables whose first two columns are the ends have always been read so. What follows them must not change that.
import { judgeEnds } from '../../input/table/evidence/ends';
import { profilesOf } from '../../input/table/evidence/profile';

let seed = 7;
const below = (limit: number) => (seed = (seed * 48271) % 2147483647) % limit;
const pick = <T>(items: T[]) => items[below(items.length)];

const NAMES = 'ann bob cat dan eve fay gus hal ivy jon kim lee max ned oli pam'.split(' ');
const IDS = [
  () => below(12),
  () => below(200),
  () => 1000 + below(200),
  () => 1_000_000 + 7919 * below(300),
  () => `u${below(90)}`,
  () => `p${below(50)}`,
  () => pick(NAMES),
];
const DETAILS = Object.entries({
  weight: () => 1 + below(30),
  rating: () => 1 + below(5),
  score: () => below(999) / 100,
  type: () => pick(['friend', 'work']),
  year: () => 2000 + below(20),
  timestamp: () => 1_600_000_000 + below(10_000_000),
  date: () => `2020-01-1${below(9)}`,
  city: () => pick(['Oslo', 'Rome', 'Bern', 'Riga', 'Lima']),
  // These two share values with each other, and with the ends.
  pages: () => below(100),
  lines: () => below(100),
});
const HEADERS = ['source target', 'u v', 'user item', 'step needs', 'author paper', 'user_id movie_id'];

function table(length: number, hasHeader: boolean) {
  const src = pick(IDS);
  const details = [...new Set(Array.from({ length: 1 + below(3) }, () => pick(DETAILS)))];
  const columns = [src, pick([src, pick(IDS)]), ...details.map(([, cell]) => cell)];
  const rows = Array.from({ length }, () => columns.map((cell) => cell()));
  if (below(2) === 0) rows.sort(([a], [b]) => (a > b ? 1 : -1));
  const names = hasHeader ? [...pick(HEADERS).split(' '), ...details.map(([name]) => name)] : undefined;
  return { fileName: 'g', names, width: columns.length, rows: rows.map((cells) => cells.map(String)) };
}

test.each([8, 20, 100])('tables of %i rows keep their first two columns, and few get a warning', (length) => {
  seed = length;
  const verdicts = Array.from({ length: 200 }, (_, i) => table(length, i % 2 === 0)).map((excerpt) => ({
    start: [excerpt.names, ...excerpt.rows.slice(0, 3)].join(' / '),
    ...judgeEnds(excerpt, profilesOf(excerpt)),
  }));
  expect(verdicts.filter(({ ends, certainty }) => certainty === 'unclear' || `${ends}` !== '0,1')).toEqual(
    [],
  );
  expect(verdicts.filter(({ certainty }) => certainty === 'likely').length).toBeLessThan(
    verdicts.length / 20,
  );
});
