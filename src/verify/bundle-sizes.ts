import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readText } from '../system/text-file.js';
import { isAmong } from '../workspace/records.js';
import { findPage } from './serve.js';

interface Output {
  inputs?: Record<string, { bytesInOutput: number }>;
  imports?: { path: string; kind: string }[];
}

/** The bytes that each source file has in the initial bundle. */
export type BundleSizes = ReadonlyMap<string, number>;

interface Statistics {
  inputs?: Record<string, unknown>;
  outputs?: Record<string, Output>;
}

function readStatistics(outputPath: string): Statistics | undefined {
  const file = ['browser-stats.json', 'stats.json']
    .map((name) => join(outputPath, name))
    .find(existsSync);
  return file === undefined ? undefined : (JSON.parse(readFileSync(file, 'utf8')) as Statistics);
}

/** The files that the bundler read, relative to the workspace. Undefined if it wrote no statistics. */
export function bundledFiles(outputPath: string): string[] | undefined {
  const inputs = readStatistics(outputPath)?.inputs;
  return inputs && Object.keys(inputs);
}

/** Reads the bundler's statistics. Returns undefined if it wrote none. */
export function readBundleSizes(outputPath: string, indexOutput: string): BundleSizes | undefined {
  const outputs = readStatistics(outputPath)?.outputs;
  const page = outputs && readText(findPage(outputPath, indexOutput) ?? '');
  if (!outputs || !page) return undefined;
  const initial = new Set(
    Object.keys(outputs).filter(
      (name) => /\.(js|css)$/.test(name) && page.includes(basename(name)),
    ),
  );
  const sizes = new Map<string, number>();
  for (const name of initial) {
    const { inputs = {}, imports = [] } = outputs[name] ?? {};
    for (const { path, kind } of imports) if (kind === 'import-statement') initial.add(path);
    for (const [input, { bytesInOutput }] of Object.entries(inputs)) {
      // pnpm and Bun keep a package in a store, and link to it.
      const path = input.replace(/^.*(?=node_modules\/)/, '');
      sizes.set(path, (sizes.get(path) ?? 0) + bytesInOutput);
    }
  }
  return sizes;
}

/** The total bytes that these files and folders have in the initial bundle. */
export function bundleSizeOf(places: readonly string[], sizes: BundleSizes): number {
  return [...sizes].reduce((sum, [path, bytes]) => sum + (isAmong(path, places) ? bytes : 0), 0);
}
