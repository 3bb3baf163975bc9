import { join } from 'node:path';
import { expect, test } from 'vitest';
import { showDocs, writeSkill } from '../../src/index.js';
import { parseSpecs } from '../../src/commands/docs/names.js';
import { fetched, site, withOwnHome } from '../support/docs.js';
import { folder, read } from '../support/files.js';

withOwnHome();

const cache = async (library, options = {}) =>
  fetched(await site({ '/llms.txt': '# Acme UI\n\nCharts.' }), '/llms.txt', {
    libraries: [library],
    ...options,
  });

test("a fetch can write the skill, one for each major, at the project's root", async () => {
  const root = folder({ '.git/HEAD': '', 'apps/web/package.json': {} });
  const skillOf = async (version) =>
    (await cache(`acme-ui@${version}`, { skill: true, cwd: join(root, 'apps/web') })).skill;
  const path = (major) => `.claude/skills/acme-ui-v${major}-expert/SKILL.md`;
  expect([await skillOf('1.0.0'), await skillOf('2.0.0'), await skillOf('2.1.0')]).toEqual(
    [1, 2, 2].map((major) => join(root, path(major))),
  );
  expect(read(root, path(2))).toMatch(/^name: acme-ui-v2-expert\n.*acme-ui 2\.1\.0/m);
});

test('AGENTS.md gets one line, and only with consent', async () => {
  await cache('acme-ui@2.1.0');
  const own = '\ufeff# Ours\r\nBe brief.';
  const cwd = folder({ 'package.json': {}, 'AGENTS.md': own });
  const after = async (options) => {
    await writeSkill({ libraries: ['acme-ui'], cwd, ...options });
    return read(cwd, 'AGENTS.md');
  };
  const [yes, no] = ['yes', 'no'].map((reply) => async () => reply);
  expect([
    await after({}),
    await after({ ask: no }),
    await after({ ask: yes, agentsMd: false }),
  ]).toEqual([own, own, own]);
  const named = `${own}\r\n\r\n- Before you work with acme-ui 2, read \`.claude/skills/acme-ui-v2-expert/SKILL.md\`.\r\n`;
  expect([await after({ ask: yes }), await after({ agentsMd: true })]).toEqual([named, named]);
});

test('a common name means its package, unless the project depends on that very name', async () => {
  expect((await cache('Next.js@15.0.0')).name).toBe('next');
  expect((await showDocs({ library: 'nextjs' })).name).toBe('next');
  const cwd = folder({ 'package.json': { dependencies: { angular: '1.8.3' } } });
  expect((await cache('angular@1.8.3', { cwd })).name).toBe('angular');
});

test.each([
  ['a 1.2.0 b v2 c', 'a@1.2.0 b@2 c'],
  ['a 1.0.0 2.0rc1', 'a@1.0.0 a@2.0rc1'],
  ['a ^1.2 next 7zip-bin', 'a@^1.2 next 7zip-bin'],
])('the words %s mean %s', (words, meant) => {
  const named = parseSpecs(words.split(' '));
  expect(named.map(({ name, version }) => (version ? `${name}@${version}` : name)).join(' ')).toBe(
    meant,
  );
});
