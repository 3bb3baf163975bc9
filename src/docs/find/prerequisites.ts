import type { Page } from '../page.js';
import { passagesOf } from '../sections.js';

const HEADING = /\b(prerequisites?|requirements|before you (begin|start)|peer dependencies)\b/i;
const REQUIREMENT =
  /\b(?:requires|built on|(?:must|need to) (?:first )?(?:have|install|set up))\b((?: \S+){1,4})/i;
const OPTIONAL = /\b(no|not|optional\w*|if|without)\b|n['’]t\b/i;
const PLATFORM =
  /^(node|nodejs|npm|pnpm|yarn|bun|git|typescript|rxjs|zone\.js|angular|ng|@angular\/(core|cli|common))$/;
const PACKAGE =
  /`((?:@[a-z][\w.-]*\/)?[a-z][a-z\d]*(?:-[a-z\d]+)+|@[a-z][\w.-]*\/[a-z][\w.-]*)`|npmjs\.com\/package\/((?:@[\w.-]+\/)?[\w.-]*\w)/g;
const LINK = /\[([^\]\n]{2,40})\]\((https?:[^)\s]+)\)/g;
const MAX_PREREQUISITES = 5;

export interface Prerequisite {
  name: string;
  /** Where the docs link it. */
  url?: string;
}

/**
 * The libraries that the docs name as prerequisites. `known` maps lower-case spellings to names.
 */
export function prerequisitesIn(
  pages: readonly Page[],
  known: ReadonlyMap<string, string>,
): Prerequisite[] {
  const found = new Map<string, Prerequisite>();
  const sentences = pages.flatMap(passagesOf).flatMap(({ heading, topic, blocks }) =>
    blocks
      .filter(({ isCode }) => !isCode && ['setup', 'overview'].includes(topic))
      .flatMap(({ text }) => text.split(/(?<=[.!?])\s+|\n/))
      .filter((sentence) => !OPTIONAL.test(sentence.replace(/`[^`]*`|\]\([^)]*\)/g, '')))
      // Under any other heading, only the words after "requires" and the like count.
      .flatMap((sentence) =>
        HEADING.test(heading) ? sentence : (REQUIREMENT.exec(sentence)?.[1] ?? []),
      ),
  );
  for (const sentence of sentences) {
    const links = [...sentence.matchAll(LINK)].map(([, text = '', url]) => ({
      text: text.toLowerCase().replace(/[^\w@/.-]/g, ''),
      url,
    }));
    const words = sentence.replace(/\]\([^)]*\)/g, '').match(/[@A-Za-z][\w@/.-]*\w/g) ?? [];
    // In plain lower case, a word such as "material" need not be a library.
    const named = words
      .filter((word) => /[A-Z@-]/.test(word))
      .flatMap((word) => known.get(word.toLowerCase()) ?? []);
    const packages = [...sentence.matchAll(PACKAGE)].map(
      ([, code, linked]) => (code ?? linked) as string,
    );
    const linked = links
      .map(({ text }) => text)
      .filter((text) => /^(@[\w.-]+\/[\w.-]+|[a-z\d]+(-[a-z\d]+)+)$/.test(text));
    for (const name of [
      ...named,
      ...linked.map((text) => known.get(text) ?? text),
      ...packages.map((text) => known.get(text) ?? text),
    ]) {
      const url = links.find(
        ({ text, url: to }) => text.startsWith(name) && !to?.includes('npmjs.com'),
      )?.url;
      if (!PLATFORM.test(name)) found.set(name, { name, url: found.get(name)?.url ?? url });
    }
  }
  return [...found.values()].slice(0, MAX_PREREQUISITES);
}
