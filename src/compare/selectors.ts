import { isTraversal, parse, SelectorType, type Selector } from 'css-what';

function classesOf(tokens: Selector[]): string[] {
  return tokens.flatMap((token) => {
    if (isTraversal(token)) return [];
    if (token.type === SelectorType.Attribute)
      return token.name === 'class' && token.ignoreCase === 'quirks' ? [token.value] : [];
    const isGroup = token.type === SelectorType.Pseudo && ['is', 'where'].includes(token.name);
    return isGroup && Array.isArray(token.data) ? token.data.flatMap(classesOf) : [];
  });
}

/** The classes that a selector requires. Those inside `:not()` are left out. */
export function classesIn(selector: string): string[] {
  try {
    return [...new Set(parse(selector).flatMap(classesOf))];
  } catch {
    return [];
  }
}
