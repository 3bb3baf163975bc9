import type { Page } from '../docs/page.js';
import { passagesOf } from '../docs/sections.js';
import { oneLine, shorten } from '../system/text.js';

// These are far more than any setup needs, and bound the time that a hostile README can take.
const MAX_CODE_LENGTH = 8000;
const MAX_LEAD_LENGTH = 2000;
const MAX_SPANS = 50;

const FENCED = /^[ \t>]*(`{3,}|~{3,}).*\n([^]*?)^[ \t>]*\1/gm;
const STYLESHEET = /\/[\w.-]+\.s?css\.?$/;
const NOT_FOR_NEW_APPS =
  /\b(migrat\w*|upgrad\w*|breaking|what'?s new|release notes|deprecated|legacy|develop(ment|ing)|tests?|testing|system\.?js|electron|ionic|nativescript|react|vue|svelte|troubleshoot\w*|faq)\b|\bSSR\b|server[- ]side|universal/i;
const OPTIONAL =
  /\b(optional(ly)?|advanced|custom\w*|overrid\w+|plugins?|if you (want|need|wish|would|prefer)|if your \w+ (has|needs)|you may (need|want)|alternatively|you can (also|enable))\b/i;
const CONDITION = /\bif you (use|are)\b/i;
const EVERY_APP = /\bif you (use|are using)\b[^,]{0,30}\b(standalone|angular[ -]cli)\b/i;
const REFERENCE = /\b(config\w*|options?(?! \d)|notes?|defaults?|global|provide[A-Z]\w*)\b/i;
// Such a heading only says for which kind of app its parent's subject is shown.
const VARIANT = /^\W*(?:(?:with|using|for|in) )?(?:(?:ng)?modules?|standalone)\b[\w\s-]{0,20}\W*$/i;
const SET_UP = /install|set ?up|started|step|regist|\bimport\b/i;
const OLDER =
  /\b(?:angular|ng)\s*(?:version\s*)?(?:(<=?)\s*v?(\d+)|v?(\d+)(?:\.\w+)*\s*(?:and|or) (?:below|lower|earlier|older))/i;
const ONLY_FOR = /\bfor angular (?:version )?v?(\d+)(?:\.[\dx]+)*(?![\d.+]|\s*(?:\+|and|or|to|-))/i;
const NEWER = /\bangular\s*(?:>=\s*v?(\d+)|v?(\d+)\s*(?:\+|(?:and|or) (?:above|later|newer|up)))/i;

/** A piece of code in the docs that applies to this app. */
export interface Sample {
  code: string;
  /** The page and the heading. */
  place: string;
  /** The paragraph that introduces it. */
  lead: string;
  /** Both, as the plan cites them. */
  source: string;
  isSetUp: boolean;
  isOptional: boolean;
  /** It shows what can be set, not what must be. */
  isReference: boolean;
}

function isOptional(words: string): boolean {
  return OPTIONAL.test(words) || (CONDITION.test(words) && !EVERY_APP.test(words));
}

function isForOtherAngular(words: string, major: number): boolean {
  const [, sign, bound, upTo] = OLDER.exec(words) ?? [];
  const [, from, since] = NEWER.exec(words) ?? [];
  const only = ONLY_FOR.exec(words)?.[1];
  const last = Number(bound ?? upTo) - Number(sign === '<');
  return (
    last < major ||
    Number(from ?? since) > major ||
    (only !== undefined && Number(only) !== major && Number(only) > 2)
  );
}

/** The docs' code, in order, without what is for old versions, other platforms or contributors. */
export function samplesIn(pages: readonly Page[], angularMajor: number): Sample[] {
  const passages = pages.flatMap((page) =>
    passagesOf(page).map((passage) => ({
      ...passage,
      title: /^# (.+)/m.exec(page.markdown)?.[1]?.trim(),
    })),
  );
  return passages.flatMap(({ source, heading, trail, title, topic, blocks }) => {
    // The page's title may hold any of these words.
    const headings = trail.filter((text) => text !== title).join(' / ');
    if (NOT_FOR_NEW_APPS.test(headings) || isForOtherAngular(headings, angularMajor)) return [];
    const text = blocks
      .map((block) =>
        block.isCode && !/^\s*(```|~~~)/.test(block.text)
          ? `\`\`\`\n${block.text}\n\`\`\``
          : block.text,
      )
      .join('\n\n');
    const subject = trail.findLast((own) => own !== title && !VARIANT.test(own)) ?? heading;
    const samples: Sample[] = [];
    const add = (codes: string[], prose: string): void => {
      if (codes.length === 0) return;
      const lead = oneLine(
        prose
          .trim()
          .split(/\n\s*\n/)
          .at(-1)
          ?.slice(-MAX_LEAD_LENGTH) ?? '',
      );
      // A remark in brackets is about a detail, and the last sentence is about the code.
      const plain = lead.replace(/\([^()]*\)/g, '');
      const last = plain.split(/(?<=[.!?])\s+/).at(-1) ?? '';
      if (isForOtherAngular(last.length < 20 ? lead : plain, angularMajor)) return;
      const place = `${source.replace(/ in .*/, '')}${heading ? `, "${shorten(oneLine(heading), 60)}"` : ''}`;
      const cited = lead === '' ? place : `${place}: ${shorten(lead, 140)}`;
      const sample = {
        place,
        lead,
        source: cited,
        isSetUp: topic === 'setup',
        isReference:
          (topic === 'api' && !/standalone/i.test(heading)) ||
          (REFERENCE.test(subject) && !SET_UP.test(subject)),
        isOptional: isOptional(headings) || isOptional(last) || /^\W*optional/i.test(lead),
      };
      samples.push(...codes.map((code) => ({ ...sample, code: code.slice(0, MAX_CODE_LENGTH) })));
    };
    const addInline = (prose: string): void => {
      for (const paragraph of prose.split(/\n\s*\n/)) {
        const spans = [...paragraph.matchAll(/`([^`\n]+)`/g)].map(([, code = '']) => code);
        const files = paragraph.split(/[\s"'`*<>()[\],]+/).filter((word) => STYLESHEET.test(word));
        const codes = [...spans.filter((code) => /(?:npm|yarn|pnpm) /.test(code)), ...files];
        add(codes.slice(0, MAX_SPANS), paragraph);
      }
    };
    let end = 0;
    for (const match of text.matchAll(FENCED)) {
      const prose = text.slice(end, match.index);
      addInline(prose);
      // A diff shows what to add.
      add([(match[2] ?? '').replace(/^-(?=\s).*\n/gm, '').replace(/^\+(?=\s)/gm, ' ')], prose);
      end = match.index + match[0].length;
    }
    addInline(text.slice(end));
    return samples;
  });
}
