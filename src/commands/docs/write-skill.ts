import { join, resolve } from 'node:path';
import { hashOf } from '../../docs/cache/draft.js';
import { writeAtomically, type Cached } from '../../docs/cache/cache-entry.js';
import {
  majorOf,
  renderSkill,
  SKILL_TEMPLATES,
  skillName,
  type SkillTemplate,
} from '../../docs/skill.js';
import { readSettings } from '../../settings/settings.js';
import { IntegrateError } from '../../system/errors.js';
import { pathToWrite, relativePath } from '../../system/paths.js';
import { editWorkspaceFile, readText } from '../../system/text-file.js';
import { oneLine } from '../../system/text.js';
import { agentRoot, withSkillLine } from './agent-files.js';
import { oneVersion } from './list-search-show.js';
import { cachedDocs, parseSpecs, versionsOf, type LibrarySpec } from './names.js';
import { outcomeOf, type DocsOptions, type Outcome, type SkillChoices } from './options.js';

const CHECKSUM_COMMENT = /\n<!-- fam-integrate (\w+) -->\n$/;

export interface SkillOptions extends Pick<DocsOptions, 'libraries' | 'cwd'>, SkillChoices {
  /** Replace a file that a person wrote or changed. */
  force?: boolean;
}

/** The two versions that are named, or else the intended one and its neighbour, newer first. */
function twoVersions(
  all: readonly Cached[],
  [first, second]: [LibrarySpec, ...LibrarySpec[]],
  cache: string,
): Cached[] {
  const [intended] = versionsOf(all, first, cache);
  const own = all.filter(({ index }) => index.package === intended.index.package);
  const at = own.indexOf(intended);
  const other = second ? versionsOf(own, second, cache)[0] : (own[at + 1] ?? own[at - 1]);
  if (other && other !== intended)
    return own.filter((entry) => entry === intended || entry === other);
  throw new IntegrateError(
    'not-cached',
    `A migration guide compares two cached versions of ${first.name}, and there is only ${intended.index.version}.`,
    `Run: fam-integrate docs fetch ${first.name}@VERSION`,
  );
}

function isUnedited(text: string): boolean {
  return CHECKSUM_COMMENT.exec(text)?.[1] === hashOf(text.replace(CHECKSUM_COMMENT, ''));
}

export function templateNamed(asked: string = 'expert'): SkillTemplate {
  const template = SKILL_TEMPLATES.find((name) => name === asked.toLowerCase());
  if (template) return template;
  throw new IntegrateError(
    'invalid-option',
    `--template ${JSON.stringify(asked)} is not a template.`,
    `Use one of: ${SKILL_TEMPLATES.join(', ')}.`,
  );
}

/** AGENTS.md is the team's own text, so it gets a line only with consent. Returns its path if it has one. */
async function nameInAgentsFile(
  root: string,
  skill: string,
  library: string,
  { agentsMd, ask }: SkillOptions,
): Promise<string | undefined> {
  const [path, link] = [join(root, 'AGENTS.md'), relativePath(root, skill)];
  const present = readText(path);
  if (present?.includes(link)) return path;
  const text = `Add a line to AGENTS.md that sends agents to ${link}?`;
  const isAgreed =
    agentsMd ??
    (present !== undefined && (await ask?.({ text, kind: 'confirm', choices: [] })) === 'yes');
  if (!isAgreed) return undefined;
  editWorkspaceFile(root, 'AGENTS.md', (current) => withSkillLine(current, library, link));
  return path;
}

interface WrittenSkill {
  path?: string;
  template?: string;
  /** The AGENTS.md that names it. */
  agentsFile?: string;
}

/** Writes a SKILL.md from the cache. Never throws. */
export function writeSkill(options: SkillOptions): Promise<Outcome<WrittenSkill>> {
  const { cwd = '.', output, force } = options;
  return outcomeOf<WrittenSkill>({}, async (body) => {
    const template = templateNamed(options.template);
    const [first, ...rest] = parseSpecs(options.libraries);
    const isMigration = template === 'migration-guide';
    if (!first || rest.length > Number(isMigration)) {
      throw new IntegrateError(
        'no-libraries',
        'A skill is about one library.',
        'Write it as in: fam-integrate docs skill acme-ui',
      );
    }
    const { cacheDirectory } = readSettings();
    const all = cachedDocs(cacheDirectory);
    const [docs, older] = (
      isMigration
        ? twoVersions(all, [first, ...rest], cacheDirectory)
        : [await oneVersion(all, first, cacheDirectory, cwd)]
    ) as [Cached, Cached?];

    const root = agentRoot(cwd);
    const { name: library, version } = docs.index;
    // In a folder that the user chose, the name needs no major version.
    const name = skillName(library, template, output === undefined ? version : undefined);
    const path =
      output === undefined
        ? join(root, '.claude/skills', name, 'SKILL.md')
        : resolve(cwd, output, 'SKILL.md');
    if (output === undefined) pathToWrite(root, relativePath(root, path));
    const present = readText(path);
    if (present !== undefined && !force && !isUnedited(present)) {
      throw new IntegrateError(
        'file-exists',
        `${path} holds changes that a person made.`,
        `Choose another --output, or replace it: fam-integrate docs skill ${library}@${version} --template ${template} --force`,
      );
    }
    const text = renderSkill(name, template, docs, older);
    writeAtomically(path, `${text}\n<!-- fam-integrate ${hashOf(text)} -->\n`);
    Object.assign(body, { path, template });
    body.agentsFile = await nameInAgentsFile(
      root,
      path,
      oneLine(`${library} ${majorOf(version) ?? ''}`),
      options,
    );
  });
}
