import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const parent = dirname(__dirname);

/** The folder with package.json, whether this file runs from the source tree or from dist/. */
export const PACKAGE_ROOT = existsSync(join(parent, 'package.json')) ? parent : dirname(parent);

export const RELEASE: string = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')).version;
