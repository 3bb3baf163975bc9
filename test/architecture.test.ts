import { readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../scripts/lib/commands.mjs';
import { read } from './support/files.js';

const SOURCE = join(CHECKOUT, 'src');
const files = readdirSync(SOURCE, { recursive: true })
  .filter((path) => path.endsWith('.ts'))
  .map((path) => path.replaceAll('\\', '/'));
const imports = new Map(
  files.map((file) => [
    file,
    ts
      .preProcessFile(read(SOURCE, file))
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => posix.join(posix.dirname(file), fileName.replace(/\.js$/, '.ts'))),
  ]),
);

test('every relative import leads to a file that the other tests know', () => {
  const targets = [...imports.values()].flat();
  expect(targets.length).toBeGreaterThan(files.length);
  expect(targets.filter((file) => !imports.has(file))).toEqual([]);
});

test("imports point down the manual's table of folders", () => {
  const rows = read(CHECKOUT, 'docs/architecture.md')
    .split('\n')
    .filter((line) => /^\| `\w+\/`/.test(line));
  const rank = (file) =>
    file === 'index.ts'
      ? 0.5
      : rows.findIndex((row) => row.split('|')[1].includes(`\`${file.split('/')[0]}/\``));
  expect(files.filter((file) => rank(file) < 0)).toEqual([]);
  const upward = [...imports].flatMap(([file, others]) =>
    others.filter((other) => rank(other) < rank(file)).map((other) => `${file} → ${other}`),
  );
  expect(upward).toEqual([]);
});

test('no import, of values or of types, forms a cycle', () => {
  const [done, cycles] = [new Set(), []];
  const visit = (file, chain) => {
    if (chain.includes(file))
      return cycles.push([...chain.slice(chain.indexOf(file)), file].join(' → '));
    if (done.has(file)) return undefined;
    for (const other of imports.get(file) ?? []) visit(other, [...chain, file]);
    return done.add(file);
  };
  for (const file of files) visit(file, []);
  expect(cycles).toEqual([]);
});
