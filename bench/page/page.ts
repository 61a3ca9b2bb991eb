// Fills the marked parts of the performance page and of the benchmark's own, and draws the chart, from the saved results.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { SECTIONS } from '../sections/all';
import { fileToResults, gridPaths, rmat20, structured, userJobs } from '../sections/peers';
import { outputFile, saved } from '../sections/section';
import { REPOSITORY } from '../setup/cache';
import { drawChart } from './chart';
import { markdown, targetTable } from './figures';
import { projectionTable } from './projection';

const PAGES = ['docs/performance.md', 'bench/README.md'];
const NOT_RECORDED = 'Not recorded.';

export async function writePage(): Promise<void> {
  const parts = generatedParts();
  for (const path of PAGES) {
    const page = readFileSync(join(REPOSITORY, path), 'utf8').replace(
      /<!-- generated: (\S+) -->[^]*?<!-- end -->/g,
      (_old, name: string) => {
        if (!parts.has(name))
          throw new Error(`${path} asks for "${name}", which the benchmark does not make`);
        return `<!-- generated: ${name} -->\n\n${parts.get(name)}\n\n<!-- end -->`;
      },
    );
    await writeFormatted(path, page);
  }
  for (const section of SECTIONS.filter(saved)) {
    await writeFormatted(`bench/results/${section.name}.json`, JSON.stringify(saved(section)));
  }
}

async function writeFormatted(path: string, text: string): Promise<void> {
  const style = await resolveConfig(join(REPOSITORY, path));
  writeFileSync(outputFile(path), await format(text, { ...style, filepath: path }));
}

function generatedParts(): Map<string, string> {
  const parts = new Map(SECTIONS.map(({ name }) => [name, NOT_RECORDED]));
  const recorded = SECTIONS.flatMap((section) => {
    const result = saved(section);
    return result ? [{ section, ...result }] : [];
  });
  for (const { section, data, method, commit } of recorded) {
    const source = `\`npm run bench -- ${section.name}\`, at commit ${commit}.`;
    parts.set(section.name, `${markdown(section.table(data))}\n\n${method} ${source}`);
  }
  const targets = recorded.flatMap(({ section, data, commit }) =>
    section.targets(data).map((target) => ({ ...target, commit })),
  );
  const projection = projectionTable();
  return parts
    .set('hardware', [...new Set(recorded.map(({ hardware }) => `- ${hardware}`))].join('\n') || NOT_RECORDED)
    .set('targets', targets.length > 0 ? markdown(targetTable(targets)) : NOT_RECORDED)
    .set('projection', projection ? markdown(projection) : NOT_RECORDED)
    .set('chart', writeChart());
}

function writeChart(): string {
  const panels = [userJobs, rmat20, gridPaths, structured, fileToResults].flatMap((section) => {
    const { data = [], commit = '' } = saved(section) ?? {};
    return data.map(({ title, graph, outcomes }) => {
      const work = section === fileToResults ? 'file to results: pagerank' : title;
      return { title: `${work}${section === userJobs ? ' as a job' : ''} (${graph})`, commit, outcomes };
    });
  });
  if (panels.length === 0) return NOT_RECORDED;
  writeFileSync(outputFile('docs/performance.svg'), drawChart(panels));
  return '![Times of Superstep, GraphX and igraph](performance.svg)';
}
