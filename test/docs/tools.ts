import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY } from '../support/command';

const GRPCURL = 'github.com/fullstorydev/grpcurl/cmd/grpcurl@v1.9.3';
const GO_BIN = join(REPOSITORY, '.cache', 'bin');
const PYTHON_BIN = join(REPOSITORY, '.cache', 'python', 'venv', 'bin');

export const TOOL_FOLDERS = [GO_BIN, PYTHON_BIN];

let hasPythonClient = false;

export function installPythonClient(): void {
  if (!hasPythonClient) execFileSync(join(REPOSITORY, 'client', 'python', 'install'), { env: process.env });
  hasPythonClient = true;
}

export function installGrpcurl(): void {
  if (existsSync(join(GO_BIN, 'grpcurl'))) return;
  execFileSync('go', ['install', GRPCURL], { env: { ...process.env, GOBIN: GO_BIN }, stdio: 'pipe' });
}
