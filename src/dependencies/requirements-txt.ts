import { dirname, resolve } from 'node:path';
import { realPath } from '../system/paths.js';
import type { Declared } from './dependency.js';
import { invalidFile, projectFile, unreadable, type ProjectFile } from './project-file.js';
import { parseRequirement, REQUIREMENT_EXAMPLE } from './python-requirement.js';

const INCLUDE = /^(-r|-c|--requirement|--constraint)[\s=]*["']?(.+?)["']?$/;
const REMOTE = /^(?![\w+]*file:)[a-z][\w+]+:\/\/|^git\+/i;
const PATH =
  /^(?:[./~\\$]|[a-z]:[/\\]|[\w+]*file:|[\w.-]+[/\\])|^[^\s@]+\.(?:whl|zip|tar\.\w+)(?:$|[\s;[])/i;

interface Listed extends Declared {
  /** From a -c file, which pins a package but does not ask for it. */
  isConstraint: boolean;
}

/** Joins continued lines and drops comments. Each keeps the number of its first line. */
function logicalLines(text: string): { line: string; number: number }[] {
  const lines: { line: string; number: number }[] = [];
  let isContinued = false;
  for (const [index, physical] of text.split('\n').entries()) {
    const content = physical.replace(/(?:^|\s)#.*/, '').trimEnd();
    const start = (isContinued ? lines.pop() : undefined) ?? { line: '', number: index + 1 };
    isContinued = content.endsWith('\\');
    lines.push({ ...start, line: (start.line + content.replace(/\\$/, '')).trimStart() });
  }
  return lines;
}

/** The requirement on a line, without pip's options. A URL counts where it names its package. */
function requirementText(line: string): string | undefined {
  const text = line.replace(/^(?:-e|--editable)[\s=]*["']?/, '').replace(/\s--\w.*/, '');
  if (REMOTE.test(text)) {
    const wheel = /\/(\w+)-(\d[\w.]*)-[^/]*\.whl\b/.exec(text);
    return wheel ? `${wheel[1]}==${wheel[2]}` : /[#&]egg=([\w.-]+)/.exec(text)?.[1];
  }
  const isEditableFolder = /^(?:-e|--editable)/.test(line) && !text.includes('@');
  return text.startsWith('-') || isEditableFolder || PATH.test(text) ? undefined : text;
}

function readListed(
  root: string,
  file: ProjectFile,
  isConstraint: boolean,
  seen: Set<string>,
): Listed[] {
  const visit = `${isConstraint} ${realPath(file.path)}`;
  if (seen.has(visit)) return [];
  seen.add(visit);
  return logicalLines(file.text).flatMap(({ line, number }) => {
    const [, option, target] = INCLUDE.exec(line.trim()) ?? [];
    if (option && target) {
      if (REMOTE.test(target) || target.includes('${')) return [];
      const included = projectFile(root, resolve(dirname(file.path), target.replaceAll('\\', '/')));
      if (!included)
        throw invalidFile(file, number, `it includes ${target}, which does not exist.`);
      return readListed(root, included, option.includes('-c'), seen);
    }
    const text = requirementText(line);
    if (!text) return [];
    const requirement = parseRequirement(text);
    if (!requirement) throw invalidFile(file, number, unreadable(text, REQUIREMENT_EXAMPLE));
    const { isLocal, ...known } = requirement;
    return isLocal ? [] : [{ ...known, isDev: false, source: file.name, isConstraint }];
  });
}

/** A package may be listed more than once: by each file that requires or constrains it. */
export function readRequirements(file: ProjectFile): Declared[] {
  const all = readListed(dirname(file.path), file, false, new Set());
  const wanted = new Set(all.filter(({ isConstraint }) => !isConstraint).map(({ name }) => name));
  return all.flatMap(({ isConstraint, ...known }) =>
    !isConstraint || wanted.has(known.name) ? [known] : [],
  );
}
