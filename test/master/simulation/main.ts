// npm run simulate [-- --schedules N] [-- --seed FIRST]
import { parseArgs } from 'node:util';
import { runSchedule } from './schedule';

const { values } = parseArgs({
  options: { seed: { type: 'string', default: '1' }, schedules: { type: 'string', default: '10000' } },
});
const first = Number(values.seed);
const schedules = Number(values.schedules);
if (!Number.isInteger(first) || !Number.isInteger(schedules) || schedules < 1) {
  console.error('--seed and --schedules take whole numbers');
  process.exit(2);
}

const totals: Record<string, number> = {};
for (let seed = first; seed < first + schedules; seed++) {
  const faults: string[] = [];
  try {
    const tally = runSchedule(seed, (line) => faults.push(line));
    for (const [name, count] of Object.entries(tally)) totals[name] = (totals[name] ?? 0) + count;
  } catch (error) {
    console.error([`seed ${seed} failed after:`, ...faults].join('\n  '));
    console.error(error);
    console.error(`Run it again with: npm run simulate -- --seed ${seed} --schedules 1`);
    process.exit(1);
  }
}
console.log(`${schedules} schedules from seed ${first} passed`, totals);
