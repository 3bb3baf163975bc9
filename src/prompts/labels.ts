import { listed } from '../system/text.js';
import { comparable } from './answers.js';

/** A reply that cannot be given. The message says why. */
export class InvalidReplyError extends Error {
  constructor(
    why: string,
    readonly choices?: string[],
  ) {
    super(why);
  }
}

export function parseYesNo(reply: string): boolean | undefined {
  if (/^(?:y|yes|true)$/.test(comparable(reply))) return true;
  return /^(?:n|no|false)$/.test(comparable(reply)) ? false : undefined;
}

export function isSameLabel(one: string, other: string): boolean {
  const spelling = (label: string): string => comparable(label).replace(/ ?, ?/g, ',');
  return spelling(one) === spelling(other);
}

/** The labels that a reply could mean, by the strictest rule that finds any. */
export function candidatesFor(reply: string, labels: readonly string[]): string[] {
  const rules: ((label: string) => boolean)[] = [
    (label) => label === reply.trim(),
    (label) => isSameLabel(label, reply),
    (label) => parseYesNo(reply) !== undefined && parseYesNo(label) === parseYesNo(reply),
    (label) => comparable(label).startsWith(comparable(reply)),
    (label) => comparable(label).includes(comparable(reply)),
  ];
  return rules.map((rule) => labels.filter(rule)).find((found) => found.length > 0) ?? [];
}

export function labelFor(reply: string, labels: string[]): string {
  const found = candidatesFor(reply, labels);
  if (found.length === 1 && found[0] !== undefined) return found[0];
  const problem = found.length === 0 ? 'matches no choice' : `could mean any of ${listed(found)}`;
  throw new InvalidReplyError(`The reply "${reply.trim()}" ${problem}.`, labels);
}

/** Reads a comma-separated reply. The longest run of parts that spells a label is that label. */
export function labelsFor(reply: string, labels: string[]): Set<string> {
  const parts = reply.split(',');
  const chosen = new Set<string>();
  while (parts.length > 0) {
    const last = parts.findLastIndex((_, index) =>
      labels.some((label) => isSameLabel(label, parts.slice(0, index + 1).join(','))),
    );
    const name = parts.splice(0, Math.max(last, 0) + 1).join(',');
    if (name.trim() !== '') chosen.add(labelFor(name, labels));
  }
  return chosen;
}

/** The reply that selects exactly these labels. With commas inside labels, there may be none. */
export function replyFor(chosen: string[], labels: string[]): string | undefined {
  const reply = chosen.join(', ');
  try {
    const meant = labelsFor(reply, labels);
    return meant.size === chosen.length && chosen.every((label) => meant.has(label))
      ? reply
      : undefined;
  } catch {
    return undefined;
  }
}
