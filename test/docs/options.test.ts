import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY, superstep } from '../support/command';

const optionsIn = (text: string) => [...new Set(text.match(/--[a-z][a-z-]+/g))].sort();

test("the command's page has every option of the help", async () => {
  const commands = (await superstep(['--help'])).stdout.split('Commands:')[1].match(/(?<=^ {2})\w+/gm)!;
  const helps = await Promise.all(commands.map((command) => superstep([command, '--help'])));
  const offered = optionsIn(helps.map(({ stdout }) => stdout).join());
  const documented = optionsIn(readFileSync(join(REPOSITORY, 'docs', 'command.md'), 'utf8'));
  expect(offered.filter((option) => !documented.includes(option))).toEqual([]);
});
