#!/usr/bin/env node
// Starts command.ts.
import { runPrecompiled } from '../shared/precompiled/run';

runPrecompiled('command');
