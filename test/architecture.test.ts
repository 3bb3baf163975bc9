import { readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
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
    [
      ...read(SOURCE, file).matchAll(
        /(?:^(?:import|export) [^;`]*?from |^\} from |import\()'(\.[^']*)\.js'/gm,
      ),
    ].map(([, path]) => posix.join(posix.dirname(file), `${path}.ts`)),
  ]),
);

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

test('no import, of values or of types, goes round in a circle', () => {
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

test('every export is used', () => {
  const elsewhere = ['src', 'test', 'scripts', 'bench', 'schematics'].flatMap((folder) =>
    readdirSync(join(CHECKOUT, folder), { recursive: true })
      .filter((path) => /\.(c?ts|mjs)$/.test(path))
      .map((path) => read(join(CHECKOUT, folder), path)),
  );
  const counts = new Map();
  for (const word of elsewhere.join('\n').match(/\w+/g))
    counts.set(word, (counts.get(word) ?? 0) + 1);
  // The catalog's exports are partly code for the user's app.
  const exported = files
    .filter((file) => !file.includes('/catalog/'))
    .flatMap((file) =>
      [
        ...read(SOURCE, file).matchAll(
          /^export (?:async )?(?:function|const|class|interface|type) (\w+)/gm,
        ),
      ].map(([, name]) => name),
    );
  expect(exported.filter((name) => counts.get(name) === 1)).toEqual([]);
});
