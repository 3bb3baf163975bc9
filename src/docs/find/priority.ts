const SET_UP = /install|set-?up|get(ting)?[-_ ]?started|quick-?start/i;
const USEFUL = /intro|overview|configur|concept|usage|troubleshoot|error|faq|best-?practice/i;
const MINOR = /change-?log|releases?\b|contribut|licen[cs]e|conduct|credits/i;
export const SET_UP_PRIORITY = 3;

/** How much a page matters to somebody who adds the library to an Angular app. Higher comes first. */
export function priorityOf(href: string): number {
  const path = href.replace(/^\w+:\/\/[^/]*/, '');
  const weights: [RegExp, number][] = [
    [/\bangular\b/i, 4],
    [SET_UP, SET_UP_PRIORITY],
    [USEFUL, 1],
    [MINOR, -8],
  ];
  return weights.reduce((sum, [pattern, weight]) => sum + (pattern.test(path) ? weight : 0), 0);
}

export function byPriority<T>(items: readonly T[], urlOf: (item: T) => string): T[] {
  return items
    .map((item) => ({ item, priority: priorityOf(urlOf(item)) }))
    .sort((a, b) => b.priority - a.priority)
    .map(({ item }) => item);
}
