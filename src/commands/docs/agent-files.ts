import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { ancestors } from '../../system/paths.js';

const AGENT_FILES = ['.claude', 'AGENTS.md', 'CLAUDE.md'];
const MANIFESTS = ['package.json', 'pyproject.toml', 'go.mod', 'Cargo.toml'];

/** The folder where agents run: the nearest one with agent settings, or else the project root. */
export function agentRoot(cwd: string): string {
  const holds = (folder: string, names: readonly string[]): boolean =>
    names.some((name) => existsSync(join(folder, name)));
  // The home folder's .claude is the user's own, and not a project's.
  const above = ancestors(cwd).filter((folder) => folder !== homedir());
  const repository = above.findIndex((folder) => holds(folder, ['.git']));
  const top = repository >= 0 ? repository : above.findIndex((folder) => holds(folder, MANIFESTS));
  const folders = above.slice(0, top + 1);
  return folders.find((folder) => holds(folder, AGENT_FILES)) ?? folders.at(-1) ?? resolve(cwd);
}

/** Adds a line for a skill to AGENTS.md, unless the file already names that skill. */
export function withSkillLine(text: string | undefined, library: string, path: string): string {
  if (text?.includes(path)) return text;
  const before = text?.trim() ? text.replace(/(?<!\n)$/, '\n') : '';
  const isAfterSkill = /SKILL\.md`\.\n$/.test(before);
  const gap = before === '' || isAfterSkill || before.endsWith('\n\n') ? '' : '\n';
  return `${before}${gap}- Before you work with ${library}, read \`${path}\`.\n`;
}
