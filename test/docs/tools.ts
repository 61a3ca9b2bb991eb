import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY } from '../support/command';
import type { Tools } from './reader';

const GRPCURL = 'github.com/fullstorydev/grpcurl/cmd/grpcurl@v1.9.3';
const GO_BIN = join(REPOSITORY, '.cache', 'bin');
const PYTHON_BIN = join(REPOSITORY, '.cache', 'python', 'venv', 'bin');

export const TOOLS: Tools = {
  folders: [GO_BIN, PYTHON_BIN],
  installFor({ language, code }) {
    if (language === 'python') installPythonClient();
    if (code.includes('grpcurl ')) installGrpcurl();
  },
};

let hasPythonClient = false;

function installPythonClient(): void {
  if (!hasPythonClient) execFileSync(join(REPOSITORY, 'client', 'python', 'install'), { env: process.env });
  hasPythonClient = true;
}

function installGrpcurl(): void {
  if (existsSync(join(GO_BIN, 'grpcurl'))) return;
  execFileSync('go', ['install', GRPCURL], { env: { ...process.env, GOBIN: GO_BIN }, stdio: 'pipe' });
}
