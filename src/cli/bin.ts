#!/usr/bin/env node
import { cacheCompiledCode } from '../system/worker.js';

cacheCompiledCode();
const { exit, main } = await import('./main.js');
await exit(await main(process.argv.slice(2)));
