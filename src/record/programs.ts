// Programs other than Node log no writes. This estimates which changes may be theirs.
import { basename, join, resolve } from 'node:path';
import { isInside } from '../system/paths.js';
import type { TraceEntry } from '../system/write-trace.js';

// File timestamps are coarser than `Date.now()`.
const CLOCK_MARGIN_MS = 50;
const SHELLS = ['sh', 'bash', 'dash', 'zsh', 'cmd'];
const SHELL_KEYWORDS = ['do', 'done', 'if', 'then', 'else', 'fi', 'while', 'until', '!', 'exec'];
/** These write only to the files that their command line names. */
const UTILITIES: ReadonlySet<string> = new Set(
  `[ : break cat cd chmod command continue copy cp cut date del echo exit export false for getconf grep
  head kill ldd ln ls mkdir move mv printf ps pwd read rm rmdir sed seq set sleep sort tail tee test
  touch tr true type uname wait wc which`.split(/\s+/),
);

export interface Program {
  from: number;
  to: number;
  /** The paths on its command line. Undefined if it may write anywhere. */
  paths?: string[];
}

function nameOf(program: string): string {
  return basename(program.replaceAll('\\', '/')).replace(/\.(?:exe|cmd|bat)$/i, '');
}

/** The simple commands of a command line, each as words. What is misread here counts as an unknown program. */
function commandsIn(words: string[]): string[][] {
  const flag = words.findIndex((word) => /^(?:-\w*c|\/c)$/i.test(word));
  if (!SHELLS.includes(nameOf(words[0] ?? '')) || flag < 0) return [words];
  const text = words.slice(flag + 1).join(' ');
  const tokens = text
    .replace(/\d?>&\d/g, ' ')
    .match(/'[^']*'|"[^"]*"|[;&|()`\n]|[^\s;&|()`<>'"]+/g);
  const commands: string[][] = [[]];
  for (const token of tokens ?? []) {
    const command = commands.at(-1) as string[];
    if (/^[;&|()`\n]$/.test(token)) commands.push([]);
    else if (command.length > 0 || !(SHELL_KEYWORDS.includes(token) || /^\w+=/.test(token)))
      command.push(token.replace(/^(['"])(.*)\1$/s, '$2'));
  }
  return commands.filter((command) => command.length > 0);
}

function pathsNamedBy(commands: string[][], cwd: string): string[] {
  let folder = cwd;
  return commands.flatMap(([name = '', ...args]) => {
    if (name === 'cd') folder = resolve(folder, args[0] ?? '');
    // A glob counts as the folder that it starts in.
    const named = name === 'cd' ? [] : args.map((word) => word.replace(/[^/]*[*?].*/s, '.'));
    return named.filter((word) => word !== '').map((word) => resolve(folder, word));
  });
}

export function programsIn(entries: readonly TraceEntry[]): Program[] {
  const scripts = entries.flatMap((entry) => (entry.kind === 'node' ? entry.script : []));
  const ends = new Map(
    entries.flatMap((entry) => (entry.kind === 'ended' ? [[entry.id, entry.at] as const] : [])),
  );
  const isTraced = (name: string): boolean =>
    scripts.some(
      (script) => name === 'node' || name === nameOf(process.execPath) || script.startsWith(name),
    );
  return entries.flatMap((entry): Program[] => {
    if (entry.kind !== 'started') return [];
    const commands = commandsIn(entry.words);
    const untraced = commands.map(([name = '']) => nameOf(name)).filter((name) => !isTraced(name));
    // A shell writes the files that it redirects to, also for a program that is traced.
    if (untraced.length === 0 && commands[0] === entry.words) return [];
    const isKnown = untraced.every((name) => UTILITIES.has(name));
    const paths = isKnown ? pathsNamedBy(commands, entry.cwd) : undefined;
    return [{ from: entry.at, to: ends.get(entry.id) ?? Infinity, paths }];
  });
}

/** `changedAt` is unknown for a file that was deleted. */
export function mayHaveWritten(
  { from, to, paths }: Program,
  root: string,
  path: string,
  changedAt: number | undefined,
): boolean {
  const wasRunning =
    changedAt === undefined ||
    (changedAt >= from - CLOCK_MARGIN_MS && changedAt <= to + CLOCK_MARGIN_MS);
  return wasRunning && (paths?.some((named) => isInside(named, join(root, path))) ?? true);
}
