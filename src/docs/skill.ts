import { renderTemplate } from '../system/own-package.js';
import { oneLine } from '../system/text.js';
import type { Cached } from './cache/cache-entry.js';
import { byPriority } from './find/priority.js';
import type { Page } from './page.js';
import { renderSection } from './reference.js';
import { passagesOf, type Passage, type Topic } from './sections.js';
import { compare } from './compare-versions.js';

const MAX_PAGES = 500;
const MAX_BYTES = 20_000;
const MAX_NAME_LENGTH = 64;

type Selection = (passages: Passage[]) => Passage[];

const about =
  (...topics: Topic[]): Selection =>
  (passages) =>
    passages.filter(({ topic }) => topics.includes(topic));

const blocksThat =
  (
    test: (block: Passage['blocks'][number]) => boolean,
    from: Selection = (all) => all,
  ): Selection =>
  (passages) =>
    from(passages)
      .map((passage) => ({ ...passage, blocks: passage.blocks.filter(test) }))
      .filter(({ blocks }) => blocks.length > 0);

const saying = (pattern: RegExp, but: Topic): Selection =>
  blocksThat(
    ({ text, isCode }) => !isCode && pattern.test(text),
    (all) => all.filter(({ topic }) => topic !== but),
  );

const codeAbout = (...topics: Topic[]): Selection =>
  blocksThat(
    ({ text, isCode }) => isCode || text.startsWith('|') || text.includes('```'),
    about(...topics),
  );

const MIGRATION = /\b(migrat|upgrad|breaking|deprecat)/i;

const TEMPLATES = {
  expert: {
    use: 'Use it to set up, write or review code that uses',
    sections: {
      Overview: about('overview'),
      Setup: about('setup'),
      Concepts: about('concepts'),
      API: about('api'),
      Patterns: about('usage'),
      Pitfalls: about('errors', 'practices'),
    },
  },
  'quick-reference': {
    use: 'Use it to look up the commands, code and options of',
    sections: {
      Setup: codeAbout('setup'),
      API: codeAbout('api'),
      Examples: codeAbout('usage', 'concepts', 'overview'),
    },
  },
  'migration-guide': {
    use: 'Use it to upgrade code to',
    sections: {
      'What the docs say': (all) =>
        all.filter(
          ({ heading, source }) =>
            MIGRATION.test(heading) || MIGRATION.test(source.replace(/^\w+:\/\/[^/]*/, '')),
        ),
      Deprecations: saying(/\b(deprecated|removed in|renamed|no longer)\b/i, 'overview'),
    },
  },
  troubleshooter: {
    use: 'Use it to find the cause of an error or a fault with',
    sections: {
      'Known problems': about('errors'),
      'Warnings and errors elsewhere': saying(
        /\b(warning|caution|danger|errors?|throws?|fails?)\b/i,
        'errors',
      ),
      'The setup to compare with': codeAbout('setup'),
    },
  },
  'best-practices': {
    use: 'Use it to review or improve code that uses',
    sections: {
      Recommendations: about('practices'),
      'Advice elsewhere': saying(
        /\b(recommend\w*|should|avoid|prefer|never|always|do not|don't)\b/i,
        'practices',
      ),
    },
  },
} satisfies Record<string, { use: string; sections: Record<string, Selection> }>;

export type SkillTemplate = keyof typeof TEMPLATES;
export const SKILL_TEMPLATES = Object.keys(TEMPLATES) as SkillTemplate[];

function pagesOf({ cacheEntry, index }: Cached): Page[] {
  return cacheEntry.pages(byPriority(index.pages, ({ url }) => url).slice(0, MAX_PAGES));
}

export function majorOf(version: string | undefined): string | undefined {
  return /^v?(\d{1,8})/.exec(version ?? '')?.[1];
}

/** The skill format allows only lower case, digits and single dashes. */
export function skillName(library: string, template: SkillTemplate, version?: string): string {
  const major = majorOf(version);
  const suffix = `${major === undefined ? '' : `-v${major}`}-${template}`;
  const stem = library
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, Math.min(45, MAX_NAME_LENGTH - suffix.length));
  return `${stem}${suffix}`.replace(/-+/g, '-').replace(/^-/, '');
}

export function renderSkill(
  skill: string,
  template: SkillTemplate,
  docs: Cached,
  older?: Cached,
): string {
  const { use, sections } = TEMPLATES[template];
  const pages = pagesOf(docs);
  const passages = pages.flatMap(passagesOf);
  const budget = MAX_BYTES / (Object.keys(sections).length + (older ? 2 : 0));
  const parts = Object.entries<Selection>(sections).map(([title, select]) => [
    title,
    renderSection(select(passages), budget),
  ]);
  const [name, version] = [oneLine(docs.index.name), oneLine(docs.index.version)];
  const from = older && oneLine(older.index.version);
  if (older) {
    const { gone, added, changed } = compare(pagesOf(older), pages);
    parts.push(
      [`Only in the docs of ${from}`, gone],
      [`New in the docs of ${version}`, added],
      ['Examples that changed', renderSection(changed, budget)],
    );
  }
  return renderTemplate('skill.md', {
    skill,
    description: JSON.stringify(`${use} ${name} ${version}${from ? `, from ${from}` : ''}.`),
    title: `${name} ${from ? `${from} to ` : ''}${version}: ${template.replace('-', ' ')}`,
    library: `${name}@${version}`,
    sections: parts.map(([title, text]) => `## ${title}\n\n${text}`).join('\n\n'),
  });
}
