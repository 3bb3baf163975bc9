import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDiff } from '../../src/report/diff.js';
import { folder, SEEDED } from '../support/files.js';

test("reads git's own diff of new, deleted, renamed, empty and binary files", () => {
  const root = folder({ 'edit.ts': 'a\nb\nc', 'gone.ts': 'gone\n', 'old.ts': 'moved\n' });
  const git = (...args: string[]) => execFileSync('git', args, { cwd: root, encoding: 'utf8' });
  git('init', '-q');
  git('add', '.');
  const before = git('write-tree').trim();
  for (const name of ['gone.ts', 'old.ts']) rmSync(join(root, name));
  const files = { 'edit.ts': 'a\nB\nc', 'new name.ts': 'moved\n', 'é b.png': '\0', empty: '' };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(root, name), text);
  git('add', '.');

  expect(parseDiff(git('diff', '--cached', '--no-color', '-M', before))).toMatchObject([
    {
      path: 'edit.ts',
      change: 'changed',
      lines: [
        { kind: 'hunk' },
        { kind: 'context', text: 'a', number: 1 },
        { kind: 'removed', text: 'b', number: 2 },
        { kind: 'added', text: 'B', number: 2 },
        { kind: 'context', text: 'c', number: 3 },
      ],
    },
    { path: 'empty', change: 'new', lines: [] },
    { path: 'gone.ts', change: 'deleted', lines: [{ kind: 'hunk' }, { kind: 'removed' }] },
    { path: 'new name.ts', change: 'renamed', renamedFrom: 'old.ts' },
    { path: 'é b.png', change: 'new', isBinary: true },
  ]);
});

test('gives back every file and line, also lines that look like headers', () => {
  const signs = { added: '+', removed: '-', context: ' ' };
  const lookalikes = ['++ b/x', '-- a/x', '@@ -1 +1 @@', 'a\rdiff --git a/x b/x', '\\ No newline'];
  const line = fc.record({
    kind: fc.constantFrom('added', 'removed', 'context'),
    text: fc.oneof(fc.string(), fc.constantFrom(...lookalikes)),
  });
  const file = fc.record({
    path: fc.string({ unit: fc.constantFrom('a', ' b/', '.ts', 'ü'), minLength: 1 }),
    lines: fc.array(line, { minLength: 1 }),
  });
  const property = fc.property(fc.array(file), (files) => {
    const rows = files.flatMap(({ path, lines }) => [
      `diff --git a/${path} b/${path}\n--- a/${path}\n+++ b/${path}\n@@ -1 +1 @@`,
      ...lines.map(({ kind, text }) => signs[kind] + text),
    ]);
    expect(parseDiff(`${rows.join('\n')}\n`)).toMatchObject(
      files.map(({ path, lines }) => ({ path, lines: [{ kind: 'hunk' }, ...lines] })),
    );
  });
  fc.assert(property, SEEDED);
});
