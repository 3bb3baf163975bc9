import { resolve } from 'node:path';
import { hashOf } from '../../docs/cache/draft.js';
import { writeWhole, type Cached } from '../../docs/cache/shelf.js';
import { renderSkill, SKILL_TEMPLATES, skillName } from '../../docs/use/skill.js';
import { readSettings } from '../../settings/settings.js';
import { IntegrateError } from '../../system/errors.js';
import { readText } from '../../system/text-file.js';
import { oneVersion } from './consult.js';
import { cachedDocs, parseNames, versionsOf, type Named } from './names.js';
import { outcomeOf, type DocsOptions, type Outcome } from './options.js';

const SEAL = /\n<!-- fam-integrate (\w+) -->\n$/;

export interface SkillOptions extends Pick<DocsOptions, 'libraries' | 'cwd'> {
  template?: string;
  /** The folder for SKILL.md. */
  output?: string;
  /** Replace a file that a person wrote or changed. */
  force?: boolean;
}

/** The two that are named, else the one that is meant and the one before it. Newer first. */
function twoVersions(
  all: readonly Cached[],
  [first, second]: [Named, ...Named[]],
  cache: string,
): Cached[] {
  const [meant] = versionsOf(all, first, cache);
  const own = all.filter(({ index }) => index.package === meant.index.package);
  const at = own.indexOf(meant);
  const other = second ? versionsOf(own, second, cache)[0] : (own[at + 1] ?? own[at - 1]);
  if (other && other !== meant) return own.filter((entry) => entry === meant || entry === other);
  throw new IntegrateError(
    'not-cached',
    `A migration guide compares two cached versions of ${first.name}, and there is only ${meant.index.version}.`,
    `Run: fam-integrate docs fetch ${first.name}@VERSION`,
  );
}

function isOurs(text: string): boolean {
  return SEAL.exec(text)?.[1] === hashOf(text.replace(SEAL, ''));
}

/** Writes a SKILL.md from the cache. Never throws. */
export function writeSkill(
  options: SkillOptions,
): Promise<Outcome<{ path?: string; template?: string }>> {
  const { cwd = '.', template: asked = 'expert', output, force } = options;
  return outcomeOf<{ path?: string; template?: string }>({}, async (body) => {
    const template = SKILL_TEMPLATES.find((name) => name === asked.toLowerCase());
    if (!template)
      throw new IntegrateError(
        'invalid-option',
        `--template ${JSON.stringify(asked)} is not a template.`,
        `Use one of: ${SKILL_TEMPLATES.join(', ')}.`,
      );
    const [first, ...rest] = parseNames(options.libraries);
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

    const path = resolve(
      cwd,
      output ?? `.integrate/skills/${skillName(docs.index.name, template)}`,
      'SKILL.md',
    );
    const present = readText(path);
    if (present !== undefined && !force && !isOurs(present)) {
      throw new IntegrateError(
        'file-exists',
        `${path} holds changes that a person made.`,
        'Choose another --output, or pass --force to replace it.',
      );
    }
    const text = renderSkill(template, docs, older);
    writeWhole(path, `${text}\n<!-- fam-integrate ${hashOf(text)} -->\n`);
    Object.assign(body, { path, template });
  });
}
