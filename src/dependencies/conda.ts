import type { Declared } from './dependency.js';
import {
  invalidFile,
  lineContaining,
  listAt,
  parseYaml,
  unreadable,
  type ProjectFile,
} from './project-file.js';
import { guessFromSpecifiers, normalName } from './python-requirement.js';
import { readRequirements } from './requirements-txt.js';

const MATCH_SPEC = /^(?:\S*::)?(\w[\w.-]*)\s*([^[]*)(?:\[.*\])?$/;
const TOOLS = ['python', 'pip'];

function readMatchSpec(file: ProjectFile, text: string): Declared[] {
  const [, spelling, rest = ''] = MATCH_SPEC.exec(text.trim()) ?? [];
  if (spelling === undefined)
    throw invalidFile(file, lineContaining(file, text), unreadable(text, 'numpy=2.1.1'));
  // A build string follows the version after "=" or a space.
  const specifiers = rest.replace(/(?<=[\w*])(=|\s+(?=[\w*])).*/, '');
  const { version, isExact } = guessFromSpecifiers(specifiers.replace(/(?<=\d)\*/, '.*'));
  // To Conda, =2.1 means any 2.1.x.
  const isPrefix = /^=\d+(\.\d+)?$/.test(specifiers);
  const name = normalName(spelling);
  return TOOLS.includes(name)
    ? []
    : [{ name, version, isExact: isExact && !isPrefix, isDev: false, source: file.name }];
}

/** Reads an environment.yml: its Conda packages, and the requirement lines under `pip`. */
export async function readCondaEnvironment(file: ProjectFile): Promise<Declared[]> {
  return listAt(await parseYaml(file), 'dependencies').flatMap((entry) => {
    if (typeof entry === 'string') return readMatchSpec(file, entry);
    // Each requirement keeps its line number, so that an error names the right line.
    const lines: string[] = [];
    for (const text of listAt(entry, 'pip').map(String)) {
      const at = (lineContaining(file, `- ${text}`) ?? 0) - 1;
      lines[at < 0 || lines[at] ? lines.length : at] = text;
    }
    return readRequirements({ ...file, text: lines.join('\n') });
  });
}
