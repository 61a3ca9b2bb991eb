import { markdown, targetTable } from './page/figures';
import { writePage } from './page/page';
import { SECTIONS } from './sections/all';
import { quick } from './sections/quick';
import { COMMIT, save, type Section } from './sections/section';
import { say } from './setup/cache';

const USAGE = `usage: npm run bench [-- [--smoke] all | page | SECTION...]
sections: ${SECTIONS.map(({ name }) => name).join(', ')}`;

/** Returns what was measured, after printing it. */
async function runSection<Data>(section: Section<Data>): Promise<Data> {
  say(`\n== ${section.name}`);
  const data = await section.run();
  console.log(`\n${markdown(section.table(data))}`);
  const targets = section.targets(data).map((target) => ({ ...target, commit: COMMIT }));
  if (targets.length > 0) console.log(`\n${markdown(targetTable(targets))}`);
  return data;
}

/** A section that fails keeps its earlier result, and does not cost the sections after it. */
async function record(sections: Section<unknown>[]): Promise<void> {
  const failed: string[] = [];
  for (const section of sections) {
    const startedAt = performance.now();
    try {
      save(section, await runSection(section), (performance.now() - startedAt) / 1000);
    } catch (error) {
      say(`${section.name} failed: ${(error as Error).message}`);
      failed.push(section.name);
    }
    await writePage();
  }
  if (failed.length > 0) throw new Error(`failed: ${failed.join(', ')}`);
}

async function main(names: string[]): Promise<unknown> {
  if (process.platform !== 'linux')
    throw new Error('the benchmark reads memory from /proc, so it needs Linux');
  if (names.length === 0) return runSection(quick);
  if (names.join() === 'page') return writePage();
  if (names.join() === 'all') return record(SECTIONS);
  const sections = names.flatMap((name) => SECTIONS.filter((section) => section.name === name));
  if (sections.length < names.length) throw new Error(USAGE);
  return record(sections);
}

main(process.argv.slice(2).filter((word) => word !== '--smoke')).catch((error) => {
  say(error.message);
  process.exitCode = 1;
});
