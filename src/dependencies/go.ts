import type { Declared } from './dependency.js';
import { invalidFile, unreadable, type ProjectFile } from './project-file.js';

interface Directive {
  verb: string;
  words: string[];
  isIndirect: boolean;
  line: number;
}

interface Module {
  name: string;
  version?: string;
}

const TOKEN = /\/\/.*|"[^"]*"|`[^`]*`|[()]|=>|(?:(?!\/\/|=>)[^\s()])+/g;

/** Reads one directive per line. Inside a block, each line takes the block's verb. */
function directivesOf(file: ProjectFile): Directive[] {
  const directives: Directive[] = [];
  let block: { verb: string; line: number } | undefined;
  for (const [index, text] of file.text.split('\n').entries()) {
    const tokens: string[] = text.match(TOKEN) ?? [];
    const comment = tokens.at(-1)?.startsWith('//') ? tokens.pop() : '';
    const words = tokens.map((token) => token.replace(/^["`]|["`]$/g, ''));
    const [first, second] = words;
    if (first === undefined) continue;
    if (block && first === ')') block = undefined;
    else if (!block && second === '(') {
      if (words.at(-1) !== ')') block = { verb: first, line: index + 1 };
    } else {
      const isIndirect = /^\/\/\s*indirect\s*(?:;|$)/.test(comment ?? '');
      const verb = block?.verb ?? first;
      directives.push({ verb, words: words.slice(block ? 0 : 1), isIndirect, line: index + 1 });
    }
  }
  if (block) throw invalidFile(file, block.line, `the ${block.verb} block has no closing ")".`);
  return directives;
}

function required(file: ProjectFile, { words, line }: Directive): Module {
  const [name, version] = words;
  if (name && version && words.length === 2) return { name, version };
  throw invalidFile(file, line, unreadable(words.join(' '), 'example.com/module v1.2.3'));
}

function replacement(file: ProjectFile, { words, line }: Directive): { from: Module; to: Module } {
  const arrow = words.indexOf('=>');
  const [[from, fromVersion], [to, toVersion]] = [words.slice(0, arrow), words.slice(arrow + 1)];
  if (arrow > 0 && from && to) {
    return { from: { name: from, version: fromVersion }, to: { name: to, version: toVersion } };
  }
  throw invalidFile(
    file,
    line,
    unreadable(words.join(' '), 'example.com/a => example.com/b v1.2.3'),
  );
}

/** The folders of the modules that a go.work uses. */
export function goWorkFolders(file: ProjectFile): string[] {
  return directivesOf(file).flatMap(({ verb, words }) => (verb === 'use' ? words.slice(0, 1) : []));
}

export function goModuleName(file: ProjectFile): string | undefined {
  return directivesOf(file).find(({ verb }) => verb === 'module')?.words[0];
}

export function readGo(file: ProjectFile): Declared[] {
  const directives = directivesOf(file);
  const replacements = directives
    .filter(({ verb }) => verb === 'replace')
    .map((one) => replacement(file, one));
  const replaced = (name: string, version?: string): Module | undefined =>
    replacements.findLast(({ from }) => from.name === name && from.version === version)?.to;
  return directives
    .filter(({ verb, isIndirect }) => verb === 'require' && !isIndirect)
    .map((directive) => required(file, directive))
    .map((module) => replaced(module.name, module.version) ?? replaced(module.name) ?? module)
    .flatMap(({ name, version }) => {
      // Only a replacement by a local folder has no version.
      if (version === undefined) return [];
      const isExact = /^v\d+\.\d+\.\d+/.test(version);
      const known = /^v\d/.test(version) ? version.slice(1) : undefined;
      return { name, version: known, isExact, isDev: false, source: file.name };
    });
}
