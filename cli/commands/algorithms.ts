import type { Command } from 'commander';
import { listBuiltins } from '../../algorithms/catalog';
import { table } from '../terminal/text';

export function addAlgorithms(program: Command): void {
  program
    .command('algorithms')
    .description('list the built-in algorithms and their parameters')
    .action(() => {
      const rows = listBuiltins().flatMap(({ name, summary, parameters }) => [
        [name, summary],
        ...parameters.map((parameter) => [`  ${parameter.name}=`, `  ${parameter.description}`]),
      ]);
      process.stdout.write(table(rows));
    });
}
