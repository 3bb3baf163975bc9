import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { installTool } from '../../scripts/lib/commands.mjs';

const PLATFORM = `${process.platform}-${process.arch}`;

const pnpm = (tool) => ({
  command: 'pnpm',
  tool,
  lockFile: 'pnpm-lock.yaml',
  add: ['add', '--ignore-scripts'],
  frozen: ['install', '--frozen-lockfile'],
});

/** Each package manager that the tests run. Their settings are the defaults, but for the registry. */
export const MANAGERS = {
  npm: {
    command: 'npm',
    lockFile: 'package-lock.json',
    add: ['install', '--ignore-scripts'],
    frozen: ['ci'],
  },
  'pnpm 10': pnpm(['pnpm', '10.28.2', 'bin/pnpm.cjs']),
  'pnpm 11': pnpm(['pnpm', '11.29.1', 'bin/pnpm.mjs']),
  'pnpm 12': pnpm([`@pnpm/exe.${PLATFORM}`, '12.30.1', 'pnpm']),
  'yarn 1': {
    command: 'yarn',
    tool: ['yarn', '1.22.22', 'bin/yarn.js'],
    lockFile: 'yarn.lock',
    add: ['add', '--ignore-scripts'],
    frozen: ['install', '--frozen-lockfile'],
  },
  'yarn 4': {
    command: 'yarn',
    tool: ['@yarnpkg/cli-dist', '4.18.1', 'bin/yarn.js'],
    lockFile: 'yarn.lock',
    add: ['add', '--mode=skip-build'],
    frozen: ['install', '--immutable'],
  },
  bun: {
    command: 'bun',
    tool: [`@oven/bun-${PLATFORM.replace('arm64', 'aarch64')}`, '1.5.0', 'bin/bun'],
    lockFile: 'bun.lock',
    add: ['add', '--ignore-scripts'],
    frozen: ['install', '--frozen-lockfile'],
  },
};

const installed = new Map();

/** Makes a folder in `home` for PATH, with that manager in it. */
export function managerBin(label, home) {
  const { command, tool } = MANAGERS[label];
  const bin = join(home, 'bin');
  mkdirSync(bin);
  if (!tool) return bin;
  if (!installed.has(label)) installed.set(label, installTool(tool[0], tool[1]));
  symlinkSync(join(installed.get(label), tool[2]), join(bin, command));
  return bin;
}
