// A step of the build: gives the compiled built-ins the probes that a job's bundle gets when it is loaded.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withProbes } from './probes';

const [folder] = process.argv.slice(2);
for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
  // An index has no callbacks, and `import` finds its exports only in the form that tsc gave them.
  if (!name.endsWith('.js') || name.endsWith('index.js')) continue;
  const path = join(folder, name);
  const script = readFileSync(path, 'utf8');
  const probed = withProbes(script, name);
  if (probed !== script) writeFileSync(path, probed);
}
