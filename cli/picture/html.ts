import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Scene } from './scene';
import { escaped } from './text';

/** build.js puts these beside the bundle that this file is part of. */
const built = (name: string): string => readFileSync(join(__dirname, name), 'utf8');

/** A page that needs nothing else. Its policy lets it run only its own script, and reach no address. */
export function htmlPage(title: string, svg: string, scene: Scene): string {
  const script = `${built('page.js')}/*\n${built('page-LICENSES.txt')}*/`;
  const hash = createHash('sha256').update(script).digest('base64');
  // Without a `<`, no text can end the element.
  const data = JSON.stringify(scene).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>${escaped(title)}</title>
<style>${built('page.css')}</style>
<nav>
<input type="search" aria-label="Find a vertex" placeholder="Find a vertex" autocomplete="off">
<output></output>
<button id="zoom-in" aria-label="Zoom in">+</button>
<button id="zoom-out" aria-label="Zoom out">−</button>
<button id="reset">Show all</button>
</nav>
${svg}<div role="tooltip" hidden></div>
<script type="application/json" id="data">${data}</script>
<script>${script}</script>
</html>
`;
}
